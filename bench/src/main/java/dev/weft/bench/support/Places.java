package dev.weft.bench.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where things are in the checkout. */
public final class Places {
    private Places() {}

    public static Path root() {
        return Path.of(System.getProperty("weft.root", "."));
    }

    public static Path launcher() {
        return root().resolve("weft");
    }

    /** A path for generated data or a result, kept between runs and ignored by git. */
    public static Path output(String name) {
        try {
            return Files.createDirectories(root().resolve("bench/target/out")).resolve(name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
