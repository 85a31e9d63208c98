package dev.weft.app.cli;

import dev.weft.app.output.OutputFlags;
import dev.weft.app.output.ResultLayout;
import dev.weft.stream.EventPublisher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code weft send}. */
@Command(
        name = "send",
        description = "Publish files of events to Kafka. Nothing is sent until every file has been checked.",
        footer = {
            "  weft send messages.csv",
            "  weft send follows.txt.gz --relation follow --kafka broker1:9092,broker2:9092",
            "  cat events.jsonl | weft send - --config weft.toml",
        })
public final class SendCommand implements Callable<Integer> {
    record Sent(long sent) {}

    @Parameters(arity = "1..*", paramLabel = "FILE", description = ReadFlags.FILES)
    List<Path> files;

    @Mixin
    KafkaFlags kafka;

    @Mixin
    OutputFlags output;

    @Mixin
    ReadFlags reading;

    @Override
    public Integer call() throws IOException {
        EventFiles events = reading.open(files);
        Sent sent;
        try (EventPublisher publisher = kafka.openPublisher()) {
            EventPublisher.Batch batch = publisher.batch();
            events.checkThenRead(batch::add);
            sent = new Sent(batch.finish());
        }
        output.print(sent, ResultLayout.of(List.of("sent"), result -> List.of(List.of(result.sent()))));
        return ExitCode.OK;
    }
}
