package dev.weft.stream;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.image.MetadataImage;
import org.apache.kafka.metadata.BrokerRegistration;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.Feature;
import scala.Option;

/** A real single-node Kafka in this process. It asks for no credentials, so it listens on loopback alone. */
public final class EmbeddedBroker implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";
    private static final String CONTROLLER = "CONTROLLER";
    private static final int NODE = 1;
    private static final Duration LONGEST_RETIREMENT = Duration.ofMinutes(2);

    /** The last two keep an idle broker off the disk. With one replica, the high-water mark is the log's end anyway. */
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
            metadata.max.idle.interval.ms=0
            replica.high.watermark.checkpoint.interval.ms=3600000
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
    public static EmbeddedBroker start(Path folder, int port, Map<String, String> overrides) throws IOException {
        String logs = Files.createDirectories(folder).toAbsolutePath().toString();

        int clientPort;
        int controllerPort;
        try (ServerSocket client = reserve(port);
                ServerSocket controller = reserve(0)) {
            clientPort = client.getLocalPort();
            controllerPort = controller.getLocalPort();
        }
        if (Files.exists(folder.resolve("meta.properties"))) {
            retireLastBroker(config(logs, clientPort, controllerPort), controllerPort);
        } else {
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
        // Broker and controller live and die together, and fencing a busy broker would only do the harm that
        // retireLastBroker avoids.
        config.put("broker.session.timeout.ms", Long.toString(Duration.ofDays(1).toMillis()));
        return config;
    }

    /**
     * Runs the controller alone until it has fenced the last process's broker.
     *
     * <p>Otherwise the new broker takes up the old one's partitions, starts to finish its open transactions, and is then
     * fenced in its place. Kafka 4.4 takes a partition with no leader for a deleted one and skips its marker, which
     * leaves the transaction open there for good, and every read-committed reader stuck behind it.
     */
    private static void retireLastBroker(Map<String, Object> config, int controllerPort) throws IOException {
        config.keySet().removeAll(List.of("advertised.listeners", "inter.broker.listener.name"));
        config.put("process.roles", "controller");
        config.put("listeners", CONTROLLER + "://" + LOOPBACK + ":" + controllerPort);
        config.put("broker.session.timeout.ms", "200");
        config.put("broker.heartbeat.interval.ms", "50");
        KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(config, false), Time.SYSTEM);
        try {
            server.startup();
            // A controller tells no client about its brokers, and the server has no accessor for it.
            Field field = KafkaRaftServer.class.getDeclaredField("controller");
            field.setAccessible(true);
            ControllerServer controller = (ControllerServer) ((Option<?>) field.get(server)).get();
            long deadline = System.nanoTime() + LONGEST_RETIREMENT.toNanos();
            while (!hasNoActiveBroker(controller.metadataCache().currentImage())) {
                if (System.nanoTime() - deadline > 0) {
                    throw new IOException("the embedded broker's controller did not come up: start Weft again");
                }
                Time.SYSTEM.sleep(20);
            }
        } catch (ReflectiveOperationException | RuntimeException e) {
            throw new IOException("the embedded broker's controller did not start: " + e.getMessage(), e);
        } finally {
            server.shutdown();
            server.awaitShutdown();
        }
    }

    private static boolean hasNoActiveBroker(MetadataImage metadata) {
        return !metadata.isEmpty()
                && metadata.cluster().brokers().values().stream().allMatch(BrokerRegistration::fenced);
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
