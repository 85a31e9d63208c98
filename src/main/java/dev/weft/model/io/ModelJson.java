package dev.weft.model.io;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.CharConversionException;
import java.io.IOException;

/** The parts of a model file that are JSON. Unknown fields are ignored, so that a release may add some. */
final class ModelJson {
    private static final JsonMapper JSON = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .defaultSetterInfo(JsonSetter.Value.forContentNulls(Nulls.FAIL))
            .build();

    private ModelJson() {}

    static byte[] write(Object value) throws IOException {
        return JSON.writeValueAsBytes(value);
    }

    static <T> T parse(byte[] json, Class<T> type) throws IOException {
        T value;
        try {
            value = JSON.readValue(json, type);
        } catch (JacksonException | CharConversionException e) {
            throw ModelFileException.damaged("its description is not readable");
        }
        if (value == null) {
            throw ModelFileException.damaged("its description is missing");
        }
        return value;
    }
}
