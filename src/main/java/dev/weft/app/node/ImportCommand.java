package dev.weft.app.node;

import dev.weft.app.cli.KafkaFlags;
import dev.weft.app.output.ProgressReporter;
import dev.weft.app.output.Terminal;
import dev.weft.stream.Topics;
import dev.weft.stream.control.ControlLog;
import dev.weft.stream.control.FileLoader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code weft import}. */
@Command(
        name = "import",
        description = "Send an export to a new deployment. If it is cut off, run it again: nothing is added twice.",
        footer = {"  weft import state.jsonl.gz", "  weft import state.jsonl.gz --kafka broker1:9092 --config weft.toml"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class ImportCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "What `weft export` wrote.")
    Path file;

    @Option(names = "--merge", description = "Go on although the deployment has events. Weights that both have add up.")
    boolean merge;

    @Mixin
    KafkaFlags kafka;

    ImportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        try (Topics topics = kafka.openOrCreate();
                ControlLog control = ControlLog.open(topics);
                ProgressReporter progress = new ProgressReporter(terminal)) {
            FileLoader loader = new FileLoader(
                    topics, control, each -> ExportFile.read(file, each.andThen(event -> progress.show("importing"))));
            if (!merge && !loader.hasBegun() && topics.hasEvents()) {
                throw new IllegalArgumentException(
                        "the deployment " + topics.connection()
                                + " has events already, and the import would add to their weights: use a new one, or add --merge");
            }
            terminal.say("Imported " + loader.publish() + " new events from " + file);
        }
        return ExitCode.OK;
    }
}
