package dev.weft.model;

import java.io.IOException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;

/** Reads and writes models. */
public final class ModelFile {
    private ModelFile() {}

    public static void write(Model model, Path file) throws IOException {
        throw new UnsupportedOperationException();
    }

    public static void write(Model model, WritableByteChannel out) throws IOException {
        throw new UnsupportedOperationException();
    }

    public static Model read(Path file) throws IOException {
        throw new UnsupportedOperationException();
    }

    public static Model read(ReadableByteChannel in, long size) throws IOException {
        throw new UnsupportedOperationException();
    }

    public static ModelSummary readSummary(Path file) throws IOException {
        throw new UnsupportedOperationException();
    }
}
