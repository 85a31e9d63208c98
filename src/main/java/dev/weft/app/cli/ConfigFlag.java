package dev.weft.app.cli;

import dev.weft.app.config.Settings;
import dev.weft.train.data.CellTable;
import dev.weft.train.fit.TrainSettings;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Lets a command that works on files take the service's settings. */
final class ConfigFlag {
    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "Settings, as for serve: the relations' roles, training and ranking.")
    @Nullable
    Path file;

    /** Empty without the flag, and then the environment does not count either. */
    Optional<Settings> settings(Map<String, String> flags) {
        return file == null ? Optional.empty() : Optional.of(Settings.load(file, System.getenv(), flags));
    }

    /** The flags over the file's {@code [training]}. */
    TrainSettings training(ModelFlags flags) {
        TrainSettings alone = TrainSettings.parse(flags.given());
        Map<String, String> named = new HashMap<>();
        flags.given().forEach((name, value) -> named.put("training." + name, value));
        return settings(named).map(Settings::training).orElse(alone);
    }

    /** An empty table that keeps what the service's stores would. */
    CellTable table() {
        return settings(Map.of())
                .map(all -> new CellTable(all.store().quietPeriod()))
                .orElseGet(CellTable::new);
    }
}
