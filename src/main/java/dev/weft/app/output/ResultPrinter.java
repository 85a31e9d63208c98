package dev.weft.app.output;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Consumer;

/** Writes a command's results to standard output. Closing flushes, and leaves the stream open. */
public interface ResultPrinter<T> extends Consumer<T>, Closeable {
    void print(T result) throws IOException;

    @Override
    default void accept(T result) {
        try {
            print(result);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
