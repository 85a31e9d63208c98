package dev.weft.event.file.text;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A stream's content as a temporary file, for the formats whose index is at their end. Closing deletes it. */
public record TemporaryCopy(Path path) implements Closeable {
    public static TemporaryCopy empty() throws IOException {
        return new TemporaryCopy(Files.createTempFile("weft-", ".input"));
    }

    public static TemporaryCopy of(InputStream content) throws IOException {
        TemporaryCopy copy = empty();
        try (OutputStream out = Files.newOutputStream(copy.path)) {
            content.transferTo(out);
            return copy;
        } catch (IOException | RuntimeException failure) {
            copy.close();
            throw failure;
        }
    }

    @Override
    public void close() throws IOException {
        Files.deleteIfExists(path);
    }
}
