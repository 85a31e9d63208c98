package dev.weft.stream;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.Feature;

/** A real single-node Kafka in this process. It asks for no credentials, so it listens on loopback alone. */
public final class EmbeddedBroker implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";
    private static final String CONTROLLER = "CONTROLLER";
    private static final int NODE = 1;

    private static final String FIXED = """
            process.roles=broker,controller
            inter.broker.listener.name=CLIENT
            auto.create.topics.enable=false
            offsets.topic.replication.factor=1
            offsets.topic.num.partitions=1
            offsets.topic.segment.bytes=16777216
            transaction.state.log.replication.factor=1
            transaction.state.log.min.isr=1
            transaction.state.log.num.partitions=1
            transaction.state.log.segment.bytes=16777216
            transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
            share.coordinator.state.topic.replication.factor=1
            share.coordinator.state.topic.min.isr=1
            group.initial.rebalance.delay.ms=0
            log.cleaner.dedupe.buffer.size=33554432
            num.network.threads=2
            num.io.threads=4
            background.threads=2
            controlled.shutdown.enable=false
            broker.heartbeat.interval.ms=1000
            """;

    private final KafkaRaftServer server;
    private final int port;

    private EmbeddedBroker(KafkaRaftServer server, int port) {
        this.server = server;
        this.port = port;
    }

    /**
     * Starts the broker that is kept in {@code folder}, or a new one.
     *
     * @param port 0 for any that is free
     */
    public static EmbeddedBroker start(Path folder, int port) throws IOException {
        return start(folder, port, Map.of());
    }

    /** With {@code overrides} of the broker's own properties. Its listener is named {@code CLIENT}. */
    static EmbeddedBroker start(Path folder, int port, Map<String, String> overrides) throws IOException {
        String logs = Files.createDirectories(folder).toAbsolutePath().toString();

        int clientPort;
        int controllerPort;
        try (ServerSocket client = reserve(port);
                ServerSocket controller = reserve(0)) {
            clientPort = client.getLocalPort();
            controllerPort = controller.getLocalPort();
        }
        if (!Files.exists(folder.resolve("meta.properties"))) {
            format(logs);
        }
        Map<String, Object> config = config(logs, clientPort, controllerPort);
        config.putAll(overrides);
        KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(config, false), Time.SYSTEM);
        try {
            server.startup();
        } catch (RuntimeException e) {
            server.shutdown();
            throw new IOException("the embedded broker in " + folder + " did not start: " + e.getMessage(), e);
        }
        return new EmbeddedBroker(server, clientPort);
    }

    /** What a client gives as its bootstrap servers. */
    public String servers() {
        return LOOPBACK + ":" + port;
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }

    private static Map<String, Object> config(String logs, int clientPort, int controllerPort) {
        Map<String, Object> config = new HashMap<>();
        FIXED.lines().map(line -> line.split("=", 2)).forEach(pair -> config.put(pair[0], pair[1]));
        String client = "CLIENT://" + LOOPBACK + ":" + clientPort;
        config.put("node.id", Integer.toString(NODE));
        // As a list, or a comma in the path would split it.
        config.put("log.dirs", List.of(logs));
        config.put("listeners", client + "," + CONTROLLER + "://" + LOOPBACK + ":" + controllerPort);
        config.put("advertised.listeners", client);
        config.put("listener.security.protocol.map", "CLIENT:PLAINTEXT," + CONTROLLER + ":PLAINTEXT");
        config.put("controller.listener.names", CONTROLLER);
        config.put("controller.quorum.voters", NODE + "@" + LOOPBACK + ":" + controllerPort);
        // With no replica, only the disk makes a write last. This covers every topic: were a power cut to keep a
        // transaction's offsets and lose its changelog, the events would be gone although their own topic has them.
        config.put("log.flush.interval.messages", "1");
        // After a crash the controller waits this long for the dead process before it lets the new one register.
        config.put("broker.session.timeout.ms", "4000");
        return config;
    }

    @SuppressWarnings("AddressSelection") // A literal address has only the one.
    private static ServerSocket reserve(int port) throws IOException {
        try {
            return new ServerSocket(port, 1, InetAddress.getByName(LOOPBACK));
        } catch (BindException e) {
            throw new IOException(
                    "the embedded broker cannot listen on port " + port + " (" + e.getMessage() + "): choose another"
                            + " with --kafka-port, or use the broker there with --kafka " + LOOPBACK + ":" + port,
                    e);
        }
    }

    private static void format(String logs) throws IOException {
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                    .setSupportedFeatures(Feature.PRODUCTION_FEATURES)
                    .setNodeId(NODE)
                    .setClusterId(Uuid.randomUuid().toString())
                    .setControllerListenerName(CONTROLLER)
                    .setDirectories(List.of(logs))
                    .setMetadataLogDirectory(logs)
                    .run();
        } catch (Exception e) {
            throw new IOException("cannot set up the embedded broker in " + logs + ": " + e.getMessage(), e);
        }
    }
}
