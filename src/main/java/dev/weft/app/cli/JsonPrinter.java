package dev.weft.app.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.OutputStream;

/** Results as JSON Lines. */
final class JsonPrinter<T> implements Printer<T> {
    private final Layout<T> layout;
    private final JsonGenerator json;

    JsonPrinter(Layout<T> layout, OutputStream out) throws IOException {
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
