package dev.weft.stream.doctor;

import static dev.weft.app.node.ApiClient.eventually;
import static dev.weft.app.node.Commands.weft;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.app.node.TestNode;
import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.stream.BrokerException;
import dev.weft.stream.ClusterBroker;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.ReplicaShortage;
import dev.weft.stream.TestBroker;
import dev.weft.stream.Topic;
import dev.weft.stream.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Topics that someone else has made, or changes. */
class TopicsIT {
    private final KafkaConnection kafka = new KafkaConnection(TestBroker.servers(), TestBroker.newPrefix(), Map.of());
    private final Admin admin = kafka.admin();

    @TempDir
    Path folder;

    @AfterEach
    void close() {
        admin.close();
    }

    @Test
    void settingsThatLoseStateAreRepairedAtTheStartAndLaterAndWhatCannotBeIsReported() throws Exception {
        kafka.await(admin.createTopics(Stream.of(Topic.CELLS, Topic.INBOUND, Topic.TALLY)
                        .map(topic -> new NewTopic(kafka.name(topic), 2, (short) 1))
                        .toList())
                .all());
        try (TestNode node = start()) {
            eventually()
                    .until(() -> Stream.of(Topic.CELLS, Topic.INBOUND, Topic.TALLY)
                            .allMatch(topic -> policy(topic).equals("compact")));
            assertThat(node.api().apply(Event.link("ann", "bo", "follow")).get("problems"))
                    .isEmpty();

            eventually().ignoreExceptions().until(() -> {
                set(Topic.CELLS, "cleanup.policy", "delete");
                for (int partition = 0; partition < 2; partition++) {
                    kafka.await(admin.deleteRecords(Map.of(
                                    new TopicPartition(kafka.name(Topic.CELLS), partition),
                                    RecordsToDelete.beforeOffset(-1)))
                            .all());
                }
                return true;
            });
            set(Topic.EVENTS, "cleanup.policy", "compact");

            JsonNode status = node.api().statusWhen(now -> now.get("problems").size() == 2);
            assertThat(status.get("problems").toString())
                    .contains(
                            "Kafka has deleted records of " + kafka.name(Topic.CELLS),
                            kafka.name(Topic.EVENTS) + " --add-config cleanup.policy=delete");
            assertThat(node.api().call("GET", "/metrics", "").body())
                    .contains("weft_data_at_risk{cause=\"topic-settings\"} 1");
            eventually().until(() -> policy(Topic.CELLS).equals("compact"));
            assertThat(policy(Topic.EVENTS)).isEqualTo("compact");
        }
    }

    @Test
    void topicsThatHaveAllGrownAreRefusedAndCanStillBeExported() throws Exception {
        Event[] events = IntStream.range(0, 20)
                .mapToObj(user -> user % 2 == 0
                        ? Event.link("u" + user, "bo", "follow")
                        : Event.of(Op.HIDE, "u" + user, "", "follow"))
                .toArray(Event[]::new);
        try (TestNode node = start()) {
            node.api().apply(events);
        }
        for (Topic topic : Stream.of(Topic.values()).filter(Topic::isByUser).toList()) {
            kafka.await(admin.createPartitions(Map.of(kafka.name(topic), NewPartitions.increaseTo(5)))
                    .all());
            eventually()
                    .until(() -> kafka.await(admin.describeTopics(List.of(kafka.name(topic)))
                                            .allTopicNames())
                                    .get(kafka.name(topic))
                                    .partitions()
                                    .size()
                            == 5);
        }
        Path config = Files.writeString(
                folder.resolve("weft.toml"),
                "[kafka]\nservers = '%s'\nprefix = '%s'\n".formatted(kafka.servers(), kafka.prefix()));

        assertThatThrownBy(this::start).hasMessageContainingAll("5 partitions", "weft export");
        assertThat(weft("doctor", "--config", config).said()).contains("5 partitions", "weft export");
        assertThat(weft("export", folder.resolve("state.gz"), "--config", config)
                        .said())
                .contains("as 20 events");
    }

    @Test
    void theClusterChoosesTheReplicasAndAShortageOfThemIsNamed() throws Exception {
        List<Integer> controller = List.of(ClusterBroker.freePort());
        int port = ClusterBroker.freePort();
        try (ClusterBroker unused = ClusterBroker.start(folder.resolve("0"), 0, port, controller, 2);
                ClusterBroker second =
                        ClusterBroker.start(folder.resolve("1"), 1, ClusterBroker.freePort(), controller, 2);
                Topics topics =
                        Topics.open(new KafkaConnection("127.0.0.1:" + port, "weft", Map.of()), 1, Optional.empty());
                KafkaMonitor monitor = new KafkaMonitor(topics)) {
            set(topics.admin(), "weft.events", "min.insync.replicas", "2");
            assertThat(monitor.problems()).isEmpty();

            second.close();

            eventually()
                    .untilAsserted(() -> assertThatThrownBy(monitor::requireReplicas)
                            .hasMessageContainingAll("weft.events", "1 of its 2 replicas", "min.insync.replicas is 2"));
            BrokerException timedOut = new BrokerException("kafka", new TimeoutException());
            assertThat(ReplicaShortage.explain(timedOut, topics.connection(), Topic.EVENTS))
                    .hasMessageContaining("min.insync.replicas is 2");
        }
    }

    private TestNode start() throws IOException, InterruptedException {
        return TestNode.start(folder.resolve("data"), Map.of("kafka.prefix", kafka.prefix(), "model.train", "false"));
    }

    private String policy(Topic topic) {
        return Topics.configs(kafka, admin).get(topic).get("cleanup.policy").value();
    }

    private void set(Topic topic, String setting, String value) {
        set(admin, kafka.name(topic), setting, value);
    }

    private void set(Admin through, String topic, String setting, String value) {
        kafka.await(through.incrementalAlterConfigs(Map.of(
                        new ConfigResource(ConfigResource.Type.TOPIC, topic),
                        List.of(new AlterConfigOp(new ConfigEntry(setting, value), AlterConfigOp.OpType.SET))))
                .all());
    }
}
