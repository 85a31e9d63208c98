package dev.weft.app.output;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;

/**
 * How one kind of result looks in each output format.
 *
 * @param rows a result's rows in a table; a cell that is not a {@link Number} is treated as users' text
 * @param example a row with a value of each column's type, for a format that has types; empty to go by the first rows
 */
public record ResultLayout<T>(
        Json<T> json, List<String> header, Function<T, List<List<Object>>> rows, List<Object> example) {
    public ResultLayout(Json<T> json, List<String> header, Function<T, List<List<Object>>> rows) {
        this(json, header, rows, List.of());
    }

    /** This layout, with the same types whatever the results are, and if there are none. */
    public ResultLayout<T> withExample(Object... row) {
        return new ResultLayout<>(json, header, rows, List.of(row));
    }

    /** For results that Jackson writes as they are, as the service does. */
    public static <T> ResultLayout<T> of(List<String> header, Function<T, List<List<Object>>> rows) {
        ObjectWriter writer = new ObjectMapper().writer().without(SerializationFeature.FLUSH_AFTER_WRITE_VALUE);
        return new ResultLayout<>((result, json) -> writer.writeValue(json, result), header, rows);
    }

    public interface Json<T> {
        void write(T result, JsonGenerator json) throws IOException;
    }
}
