package dev.weft.app.node;

import dev.weft.app.cli.KafkaFlags;
import dev.weft.app.output.ProgressReporter;
import dev.weft.app.output.Terminal;
import dev.weft.stream.Topics;
import dev.weft.stream.ingest.StateExporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code weft export}. */
@Command(
        name = "export",
        description = "Save a running deployment's cells, removals, dismissals, blocks, hidden users and erasures.",
        footer = {"  weft export state.jsonl.gz", "  weft export state.jsonl.gz --kafka broker1:9092 --config weft.toml"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class ExportCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "Where to write the export, which is gzipped JSON Lines.")
    Path file;

    @Mixin
    KafkaFlags kafka;

    ExportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path folder = file.toAbsolutePath().getParent();
        if (folder == null || Files.isDirectory(file) || file.toString().equals("-")) {
            throw new IllegalArgumentException("export needs the name of a file, and " + file + " is none");
        }
        if (!Files.isDirectory(folder)) {
            throw new NoSuchFileException(folder.toString());
        }
        Path scratch = Files.createTempDirectory(folder, ".weft-export");
        try (Topics topics = kafka.open();
                ProgressReporter progress = new ProgressReporter(terminal)) {
            long waiting = StateExporter.awaitApplied(topics);
            if (waiting > 0) {
                throw new IOException(
                        waiting
                                + " records are waiting and no node is applying them, so an export would lack them: start `weft serve` first");
            }
            long count = ExportFile.write(
                    file,
                    each -> StateExporter.read(topics, scratch, each.andThen(event -> progress.show("exporting"))));
            terminal.say("Exported the state as " + count + " events to " + file);
        } finally {
            FileUtils.deleteQuietly(scratch.toFile());
        }
        return ExitCode.OK;
    }
}
