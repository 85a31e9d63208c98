package dev.weft.bench.rank;

import dev.weft.event.Event;
import dev.weft.event.file.EventReader;
import dev.weft.event.file.ReadOptions;
import dev.weft.model.Model;
import dev.weft.train.CellTable;
import dev.weft.train.Monitor;
import dev.weft.train.TrainSettings;
import dev.weft.train.Trainer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;

/** Files of events, and models of them. */
final class Inputs {
    private Inputs() {}

    static void read(Path file, Consumer<Event> events) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            EventReader.read(in, ReadOptions.DEFAULTS, events, row -> {
                throw new IllegalArgumentException(file + ": " + row.reason());
            });
        }
    }

    static Model train(Path file, Map<String, String> settings) throws IOException {
        CellTable table = new CellTable();
        read(file, table::apply);
        return new Trainer(TrainSettings.parse(settings), Monitor.SILENT).train(table, null);
    }
}
