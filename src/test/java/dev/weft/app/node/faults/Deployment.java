package dev.weft.app.node.faults;

import static dev.weft.app.node.ApiClient.eventually;

import dev.weft.stream.ClusterBroker;
import dev.weft.stream.KafkaConnection;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;

/**
 * Three nodes and their Kafka, each a process. On a lone broker, the first node reaches it through {@link #link}. The
 * second keeps its data on {@link #disk}.
 */
final class Deployment implements AutoCloseable {
    final List<NodeProcess> nodes = new ArrayList<>();
    final List<NodeProcess> brokers = new ArrayList<>();
    LinkProxy link;
    Optional<SmallDisk> disk = Optional.empty();

    void start(JavaCommand java, Path folder, int brokerCount) throws Exception {
        List<Integer> controllers = new ArrayList<>();
        for (int id = 0; id < brokerCount; id++) {
            brokers.add(new NodeProcess(java, folder, "broker" + id));
            controllers.add(ClusterBroker.freePort());
        }
        if (brokerCount == 1) {
            int second = ClusterBroker.freePort();
            link = new LinkProxy(second);
            brokers.get(0).beLoneBroker(second, link.port());
        } else {
            brokers.forEach(broker -> broker.beClusterBroker(brokers.indexOf(broker), controllers));
        }
        List<Callable<Boolean>> ready = new ArrayList<>();
        for (NodeProcess broker : brokers) {
            ready.add(broker.logsNext(NodeProcess.BROKER_READY));
            broker.start();
        }
        ready.forEach(eventually()::until);

        disk = SmallDisk.mountAt(folder.resolve("small disk"));
        for (int id = 0; id < 3; id++) {
            NodeProcess node = new NodeProcess(java, folder, "node" + id);
            nodes.add(node);
            if (id == 1) {
                disk.ifPresent(node::keepDataOn);
            }
            node.serve("--kafka", id == 0 && link != null ? "127.0.0.1:" + link.port() : servers());
            node.start();
        }
        nodes.forEach(NodeProcess::awaitReady);
    }

    String servers() {
        return brokers.stream().map(broker -> "127.0.0.1:" + broker.port).collect(Collectors.joining(","));
    }

    /** Waits until every replica of every topic, Kafka's own included, is in sync. */
    void awaitReplicas() {
        try (Admin admin = new KafkaConnection(servers(), "weft", Map.of()).admin()) {
            eventually()
                    .pollInterval(Duration.ofMillis(300))
                    .ignoreExceptions()
                    .until(() -> admin
                            .describeTopics(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                    .names()
                                    .get())
                            .allTopicNames()
                            .get()
                            .values()
                            .stream()
                            .flatMap(topic -> topic.partitions().stream())
                            .allMatch(partition -> partition.isr().size() == brokers.size()));
        }
    }

    @Override
    public void close() throws IOException {
        Stream.concat(nodes.stream(), brokers.stream()).forEach(NodeProcess::kill);
        disk.ifPresent(SmallDisk::close);
        if (link != null) {
            link.close();
        }
    }
}
