package dev.weft.app.cli;

import dev.weft.app.config.Settings;
import dev.weft.stream.Connection;
import dev.weft.stream.EventPublisher;
import dev.weft.stream.Topics;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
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

    @Option(
            names = "--kafka",
            paramLabel = "SERVERS",
            description = "host:port of one or more brokers (default: the one inside a local weft serve).")
    @Nullable
    String servers;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "Settings, such as the topics' prefix, TLS and SASL.")
    @Nullable
    Path config;

    @Mixin
    OutputFlags output;

    @Mixin
    ReadFlags reading;

    @Override
    public Integer call() throws IOException {
        Map<String, String> flags = servers == null ? Map.of() : Map.of("kafka.servers", servers);
        Settings.Kafka kafka = Settings.load(config, System.getenv(), flags).kafka();
        EventFiles events = reading.open(files);
        Connection connection =
                new Connection(kafka.servers().orElse("127.0.0.1:" + kafka.port()), kafka.prefix(), kafka.properties());
        Sent sent;
        try (Topics topics = Topics.open(connection, kafka.partitions(), kafka.replication());
                EventPublisher publisher = new EventPublisher(topics)) {
            EventPublisher.Batch batch = publisher.batch();
            events.checkThenRead(batch::add);
            sent = new Sent(batch.finish());
        }
        output.print(sent, Layout.of(List.of("sent"), result -> List.of(List.of(result.sent()))));
        return ExitCode.OK;
    }
}
