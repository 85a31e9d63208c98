package dev.weft.app.cli;

import dev.weft.app.config.Settings;
import dev.weft.stream.EventPublisher;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.Topics;
import dev.weft.stream.control.ControlLog;
import java.nio.file.Path;
import java.util.HashMap;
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

    /** Connects as a producer, and creates the events topic if it is missing. */
    public EventPublisher openPublisher() {
        Settings.Kafka kafka = settings();
        Topics.createEventsIfMissing(connection(kafka), kafka.partitions(), kafka.replication());
        return new EventPublisher(connection(kafka));
    }

    /** Connects to a deployment that must exist. */
    public Topics open() {
        KafkaConnection connection = connection(settings());
        return Topics.openExisting(connection, ControlLog.statePartitions(connection));
    }

    /** Every setting, with these flags and {@code others} over the file and the environment. */
    public Settings settings(Map<String, String> others) {
        Map<String, String> flags = new HashMap<>(others);
        if (servers != null) {
            flags.put("kafka.servers", servers);
        }
        return Settings.load(config, System.getenv(), flags);
    }

    private Settings.Kafka settings() {
        return settings(Map.of()).kafka();
    }

    /** To the outside Kafka, or else to the broker inside a local node. */
    public static KafkaConnection connection(Settings.Kafka kafka) {
        return new KafkaConnection(
                kafka.servers().orElse("127.0.0.1:" + kafka.port()), kafka.prefix(), kafka.properties());
    }
}
