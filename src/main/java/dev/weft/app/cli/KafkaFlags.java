package dev.weft.app.cli;

import dev.weft.app.config.Settings;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.Topics;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of a command that works on a running deployment's topics. */
public final class KafkaFlags {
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

    /** Connects, and creates the topics that are missing. */
    public Topics openOrCreate() {
        Settings.Kafka kafka = settings();
        return Topics.open(connection(kafka), kafka.partitions(), kafka.replication());
    }

    /** Connects to a deployment that must exist. */
    public Topics open() {
        return Topics.openExisting(connection(settings()));
    }

    private Settings.Kafka settings() {
        return Settings.load(config, System.getenv(), servers == null ? Map.of() : Map.of("kafka.servers", servers))
                .kafka();
    }

    private static KafkaConnection connection(Settings.Kafka kafka) {
        return new KafkaConnection(
                kafka.servers().orElse("127.0.0.1:" + kafka.port()), kafka.prefix(), kafka.properties());
    }
}
