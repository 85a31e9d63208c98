package dev.weft.stream;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.CreateTopicsResult;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates topics, with as many of Weft's settings as the cluster will take. */
public record TopicCreator(KafkaConnection connection, Admin admin, Optional<Integer> replication) {
    private static final Logger LOG = LoggerFactory.getLogger(TopicCreator.class);

    /** Leaves alone the topics that exist, so that a principal who may not create any can use them. */
    void createMissing(List<Topic> topics, int userPartitions) {
        Set<String> existing = connection.await(admin.listTopics().names());
        List<Topic> missing = topics.stream()
                .filter(topic -> !existing.contains(connection.name(topic)))
                .toList();
        if (missing.isEmpty()) {
            return;
        }
        int replicas = replication.orElseGet(() -> defaultReplicas(missing.get(0), userPartitions));
        Map<String, KafkaFuture<Void>> creations = admin.createTopics(missing.stream()
                        .map(topic -> request(topic, userPartitions, topic.config(replicas)))
                        .toList())
                .values();
        for (Topic topic : missing) {
            if (isRefused(topic, Objects.requireNonNull(creations.get(connection.name(topic))))) {
                NewTopic modest = request(topic, userPartitions, acceptedOf(topic, userPartitions, replicas));
                await(topic, admin.createTopics(List.of(modest)).all());
            }
        }
    }

    /** Throws {@link BrokerException} if the topic could not be created, and creates nothing. */
    public void requireCreatable(Topic topic, int userPartitions) {
        connection.await(dryRun(request(
                        topic,
                        userPartitions,
                        Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, topic.isCompacted() ? "compact" : "delete")))
                .all());
    }

    /** Only a dry run tells an ordinary principal what the cluster's default is. */
    private int defaultReplicas(Topic topic, int userPartitions) {
        try {
            return connection.await(
                    dryRun(request(topic, userPartitions, Map.of())).replicationFactor(connection.name(topic)));
        } catch (BrokerException unknown) {
            return connection.await(admin.describeCluster().nodes()).size();
        }
    }

    private Map<String, String> acceptedOf(Topic topic, int userPartitions, int replicas) {
        Map<String, String> accepted = topic.config(replicas);
        String policy = Objects.requireNonNull(accepted.get(TopicConfig.CLEANUP_POLICY_CONFIG));
        for (String name : List.copyOf(accepted.keySet())) {
            Map<String, String> one = new HashMap<>(Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, policy));
            if (one.putIfAbsent(name, accepted.get(name)) == null
                    && isRefused(
                            topic, dryRun(request(topic, userPartitions, one)).all())) {
                LOG.info(
                        "Kafka refuses {}={} for {}, which gets the cluster's own",
                        name,
                        accepted.remove(name),
                        connection.name(topic));
            }
        }
        return accepted;
    }

    private CreateTopicsResult dryRun(NewTopic request) {
        return admin.createTopics(List.of(request), new CreateTopicsOptions().validateOnly(true));
    }

    private NewTopic request(Topic topic, int userPartitions, Map<String, String> config) {
        return new NewTopic(
                        connection.name(topic),
                        Optional.of(topic.isByUser() ? userPartitions : 1),
                        replication.map(Integer::shortValue))
                .configs(config);
    }

    /** Whether the cluster objects to a setting. Any other failure is thrown. */
    private boolean isRefused(Topic topic, Future<Void> creation) {
        try {
            await(topic, creation);
            return false;
        } catch (BrokerException e) {
            if (!e.isDenial()
                    && (e.isCausedBy(InvalidConfigurationException.class)
                            || e.isCausedBy(PolicyViolationException.class))) {
                return true;
            }
            throw e;
        }
    }

    private void await(Topic topic, Future<Void> creation) {
        try {
            connection.await(creation);
        } catch (BrokerException e) {
            String name = connection.name(topic);
            if (e.isDenial()) {
                throw e.saying(
                        connection.principal() + " lacks Create on topic " + name
                                + ", which is missing, or Describe if it exists: `weft doctor --setup` prints the topics and ACLs to create");
            }
            if (!e.isCausedBy(TopicExistsException.class)) {
                throw e.isSilence()
                        ? e
                        : e.saying(
                                "Kafka refuses to create " + name + " ("
                                        + LoopThread.describe(Objects.requireNonNull(e.getCause()))
                                        + "): check kafka.partitions and kafka.replication, or create what `weft doctor --setup` prints");
            }
        }
    }
}
