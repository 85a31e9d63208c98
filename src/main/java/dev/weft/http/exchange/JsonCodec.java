package dev.weft.http.exchange;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.weft.http.api.HttpProblem;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;

/** Turns the records that shape replies into bytes, and requests into trees. */
public final class JsonCodec {
    private static final int MAX_DEPTH = 32;
    private static final int TREE_BYTES_PER_TOKEN = 64;

    // Unknown fields are ignored so that nodes of two releases understand each other during an upgrade.
    private static final ObjectMapper MAPPER = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH)
                            .build())
                    .build())
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .addModule(new SimpleModule().addSerializer(Instant.class, ToStringSerializer.instance))
            .build();

    private JsonCodec() {}

    public static Buffer write(Object value) {
        try {
            return Buffer.buffer(MAPPER.writeValueAsBytes(value));
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static ObjectNode tree(Record value) {
        return MAPPER.valueToTree(value);
    }

    /** Reads what a client sent. A tree can take thirty times the bytes of its text, so it is counted first. */
    public static JsonNode parse(ApiRequest request) {
        try (JsonParser counter = MAPPER.createParser(request.openBody())) {
            long tokens = 0;
            while (counter.nextToken() != null) {
                tokens++;
            }
            request.memory()
                    .take(tokens * TREE_BYTES_PER_TOKEN + 2L * request.body().length());
            return MAPPER.readTree(request.openBody());
        } catch (IOException e) {
            String cause = e instanceof JsonProcessingException json ? json.getOriginalMessage() : e.getMessage();
            throw HttpProblem.badField("body", "the body is not valid JSON: " + cause);
        }
    }

    /** Reads what another node sent. */
    public static <T> T read(Buffer body, Class<T> type) {
        try {
            return MAPPER.readValue(new BufferStream(body), type);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
