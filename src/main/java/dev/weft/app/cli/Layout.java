package dev.weft.app.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;

/**
 * How one kind of result looks in each output format.
 *
 * @param rows a result's rows in a table; a cell that is not a {@link Number} is treated as users' text
 */
record Layout<T>(Json<T> json, List<String> header, Function<T, List<List<Object>>> rows) {
    interface Json<T> {
        void write(T result, JsonGenerator json) throws IOException;
    }
}
