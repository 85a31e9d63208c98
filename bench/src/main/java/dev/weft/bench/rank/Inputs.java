package dev.weft.bench.rank;

import dev.weft.bench.support.Events;
import dev.weft.model.Model;
import dev.weft.train.Trainer;
import dev.weft.train.data.CellTable;
import dev.weft.train.fit.TrainSettings;
import dev.weft.train.fit.TrainingMonitor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** Models of files of events. */
final class Inputs {
    private Inputs() {}

    static Model train(Path file, Map<String, String> settings) throws IOException {
        CellTable table = new CellTable();
        Events.read(file, table::apply);
        return new Trainer(TrainSettings.parse(settings), TrainingMonitor.SILENT).train(table, null);
    }
}
