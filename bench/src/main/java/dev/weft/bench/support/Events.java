package dev.weft.bench.support;

import dev.weft.event.Event;
import dev.weft.event.file.EventReader;
import dev.weft.event.file.table.ReadOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Reads a file of events with Weft's own reader. */
public final class Events {
    private Events() {}

    public static void read(Path file, Consumer<Event> each) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            EventReader.read(in, ReadOptions.DEFAULTS, each, bad -> {
                throw new IllegalArgumentException(file + ": " + bad);
            });
        }
    }
}
