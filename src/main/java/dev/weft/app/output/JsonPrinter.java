package dev.weft.app.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.OutputStream;

/** Results as JSON Lines. */
final class JsonPrinter<T> implements ResultPrinter<T> {
    private final ResultLayout<T> layout;
    private final JsonGenerator json;

    JsonPrinter(ResultLayout<T> layout, OutputStream out) throws IOException {
        this.layout = layout;
        this.json = new JsonFactory().setRootValueSeparator(null).createGenerator(out);
    }

    @Override
    public void print(T result) throws IOException {
        layout.json().write(result, json);
        json.writeRaw('\n');
    }

    @Override
    public void close() throws IOException {
        json.flush();
    }
}
