package dev.weft.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.Feature;

/** One broker of several on loopback, with replicas as a platform team would set them. */
public record ClusterBroker(KafkaRaftServer server) implements AutoCloseable {
    private static final String SETTINGS = """
            controller.listener.names=CONTROLLER
            auto.create.topics.enable=false
            offsets.topic.num.partitions=3
            transaction.state.log.num.partitions=3
            transaction.state.log.min.isr=2
            transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
            group.initial.rebalance.delay.ms=0
            log.cleaner.dedupe.buffer.size=8388608
            num.network.threads=1
            num.io.threads=2
            broker.heartbeat.interval.ms=500
            broker.session.timeout.ms=5000
            """;

    /**
     * Starts the broker that is kept in {@code folder}, or a new one.
     *
     * @param controllers their ports. The brokers with the first ids, from 0, are the controllers too.
     */
    public static ClusterBroker start(Path folder, int id, int port, List<Integer> controllers, int replicas)
            throws Exception {
        Properties config = new Properties();
        config.load(new StringReader(SETTINGS));
        boolean votes = id < controllers.size();
        config.put("node.id", "" + id);
        config.put("log.dirs", folder.toString());
        config.put("process.roles", votes ? "broker,controller" : "broker");
        config.put(
                "listeners",
                "PLAINTEXT://127.0.0.1:" + port + (votes ? ",CONTROLLER://127.0.0.1:" + controllers.get(id) : ""));
        config.put(
                "controller.quorum.voters",
                IntStream.range(0, controllers.size())
                        .mapToObj(voter -> voter + "@127.0.0.1:" + controllers.get(voter))
                        .collect(Collectors.joining(",")));
        Stream.of("default", "offsets.topic", "transaction.state.log")
                .forEach(kind -> config.put(kind + ".replication.factor", "" + replicas));
        if (!Files.exists(folder.resolve("meta.properties"))) {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                    .setSupportedFeatures(Feature.PRODUCTION_FEATURES)
                    .setNodeId(id)
                    .setClusterId(new Uuid(1L << 40, controllers.get(0)).toString())
                    .setControllerListenerName("CONTROLLER")
                    .setDirectories(List.of(folder.toString()))
                    .setMetadataLogDirectory(folder.toString())
                    .run();
        }
        KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(config, false), Time.SYSTEM);
        server.startup();
        return new ClusterBroker(server);
    }

    public static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }
}
