package dev.weft.stream;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** A deployment's topics, known to exist and to fit together. Safe to use from any thread. */
public final class Topics implements AutoCloseable {
    private static final int USUAL_REPLICAS = 3;
    private static final Duration RETRY = Duration.ofMillis(50);

    private final KafkaConnection connection;
    private final Admin admin;
    private final int partitions;
    private final Map<Topic, String> ids = new EnumMap<>(Topic.class);

    private Topics(KafkaConnection connection, Admin admin, int wantedPartitions, Optional<Integer> replication) {
        this.connection = connection;
        this.admin = admin;
        Set<String> existing = connection.await(admin.listTopics().names());
        int brokers = connection.await(admin.describeCluster().nodes()).size();
        int replicas = replication.orElse(Math.min(USUAL_REPLICAS, brokers));

        // The events topic may be the operator's own, so it sets the number of partitions for the rest.
        createMissing(List.of(Topic.EVENTS), existing, wantedPartitions, replicas);
        partitions = describe(Topic.EVENTS).partitions().size();
        createMissing(
                Arrays.stream(Topic.values())
                        .filter(topic -> topic != Topic.EVENTS)
                        .toList(),
                existing,
                partitions,
                replicas);
        for (Topic topic : Topic.values()) {
            TopicDescription description = describe(topic);
            requireFitting(topic, description.partitions().size());
            Uuid id = description.topicId();
            ids.put(topic, new UUID(id.getMostSignificantBits(), id.getLeastSignificantBits()).toString());
        }

        // A leader that is not yet up may refuse a producer's first batch and take its second, out of order.
        ends(partitionsOf(Topic.values()), IsolationLevel.READ_UNCOMMITTED, KafkaConnection.PATIENCE);
    }

    /**
     * Creates the topics that are missing.
     *
     * @param partitions used only if the events topic is missing
     * @param replication empty for three replicas, or one on each broker if there are fewer
     * @throws BrokerException if Kafka cannot be reached or its topics cannot be used
     */
    public static Topics open(KafkaConnection connection, int partitions, Optional<Integer> replication) {
        Admin admin = connection.admin();
        try {
            return new Topics(connection, admin, partitions, replication);
        } catch (RuntimeException e) {
            admin.close(Duration.ZERO);
            throw e;
        }
    }

    /** For a reader, to whom a mistyped prefix must not look like an empty deployment. */
    public static Topics openExisting(KafkaConnection connection) {
        Admin admin = connection.admin();
        try {
            if (!connection.await(admin.listTopics().names()).contains(connection.name(Topic.CELLS))) {
                throw new BrokerException("there is no deployment " + connection + ": check --kafka and kafka.prefix");
            }
        } finally {
            admin.close(Duration.ZERO);
        }
        return open(connection, 1, Optional.empty());
    }

    /** Whether anything was ever sent. */
    public boolean hasEvents() {
        return ends(partitionsOf(Topic.EVENTS), IsolationLevel.READ_UNCOMMITTED, KafkaConnection.PATIENCE)
                .values()
                .stream()
                .anyMatch(end -> end > 0);
    }

    public KafkaConnection connection() {
        return connection;
    }

    public Admin admin() {
        return admin;
    }

    /** How many partitions the users are spread over. */
    public int partitions() {
        return partitions;
    }

    /** Differs between deployments, even of one name, so that a local copy of one is not taken for another's. */
    public String identity() {
        return idOf(Topic.CELLS);
    }

    /** Changes if the topic is deleted and made again. */
    public String idOf(Topic topic) {
        return Objects.requireNonNull(ids.get(topic));
    }

    public List<TopicPartition> partitionsOf(Topic... topics) {
        return Arrays.stream(topics)
                .flatMap(topic -> IntStream.range(0, topic.isByUser() ? partitions : 1)
                        .mapToObj(partition -> new TopicPartition(connection.name(topic), partition)))
                .toList();
    }

    /** The offset after each partition's last record, or under read-committed, that of its first undecided one. */
    public Map<TopicPartition, Long> ends(Collection<TopicPartition> of, IsolationLevel isolation, Duration patience) {
        return offsets(of, OffsetSpec.latest(), isolation, patience);
    }

    /** The offset of each partition's oldest record, or its end if retention has emptied it. */
    public Map<TopicPartition, Long> starts(Collection<TopicPartition> of, Duration patience) {
        return offsets(of, OffsetSpec.earliest(), IsolationLevel.READ_UNCOMMITTED, patience);
    }

    private Map<TopicPartition, Long> offsets(
            Collection<TopicPartition> of, OffsetSpec which, IsolationLevel isolation, Duration patience) {
        Map<TopicPartition, OffsetSpec> wanted = of.stream().collect(Collectors.toMap(p -> p, p -> which));
        ListOffsetsOptions options = new ListOffsetsOptions(isolation).timeoutMs((int) patience.toMillis());
        Map<TopicPartition, Long> offsets = new HashMap<>();
        connection
                .await(admin.listOffsets(wanted, options).all(), patience)
                .forEach((partition, found) -> offsets.put(partition, found.offset()));
        return offsets;
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }

    private void createMissing(List<Topic> topics, Set<String> existing, int userPartitions, int replicas) {
        List<NewTopic> missing = topics.stream()
                .filter(topic -> !existing.contains(connection.name(topic)))
                .map(topic -> newTopic(topic, topic.isByUser() ? userPartitions : 1, replicas))
                .toList();
        for (Future<Void> creation : admin.createTopics(missing).values().values()) {
            try {
                connection.await(creation);
            } catch (BrokerException e) {
                if (!e.isCausedBy(TopicExistsException.class)) {
                    throw e;
                }
            }
        }
    }

    private NewTopic newTopic(Topic topic, int count, int replicas) {
        Map<String, String> config = topic.config();
        config.put(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG, replicas < USUAL_REPLICAS ? "1" : "2");
        return new NewTopic(connection.name(topic), count, (short) replicas).configs(config);
    }

    private void requireFitting(Topic topic, int found) {
        if (topic.isByUser() && found != partitions) {
            throw new BrokerException(connection.name(topic) + " has " + found + " partitions but "
                    + connection.name(Topic.EVENTS) + " has " + partitions + ", and they must match: give both the"
                    + " same number again, or export and then import under another kafka.prefix");
        }
    }

    /** Brokers learn of a new topic a moment after the controller has confirmed it. */
    private TopicDescription describe(Topic topic) {
        String name = connection.name(topic);
        long deadline = System.nanoTime() + KafkaConnection.PATIENCE.toNanos();
        while (true) {
            try {
                return connection.await(
                        admin.describeTopics(List.of(name)).allTopicNames().thenApply(all -> all.get(name)));
            } catch (BrokerException e) {
                if (!e.isCausedBy(UnknownTopicOrPartitionException.class) || System.nanoTime() - deadline > 0) {
                    throw e;
                }
                LockSupport.parkNanos(RETRY.toNanos());
            }
        }
    }
}
