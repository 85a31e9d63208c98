package dev.weft.bench.rank;

import dev.weft.bench.support.Events;
import dev.weft.event.Event;
import dev.weft.model.Model;
import dev.weft.train.Trainer;
import dev.weft.train.data.CellTable;
import dev.weft.train.fit.TrainSettings;
import dev.weft.train.fit.TrainingMonitor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Models of files of events. */
final class Inputs {
    private Inputs() {}

    static Model train(Path file, Map<String, String> settings) throws IOException {
        CellTable table = new CellTable();
        Events.read(file, table::apply);
        return new Trainer(TrainSettings.parse(settings), TrainingMonitor.SILENT).train(table, null);
    }

    static Model train(List<Event> events, Map<String, String> settings, @Nullable Model warmStart) {
        CellTable table = new CellTable();
        events.forEach(table::apply);
        return new Trainer(TrainSettings.parse(settings), TrainingMonitor.SILENT).train(table, warmStart);
    }

    static List<Event> events(Path file) throws IOException {
        List<Event> events = new ArrayList<>();
        Events.read(file, events::add);
        return events;
    }
}
