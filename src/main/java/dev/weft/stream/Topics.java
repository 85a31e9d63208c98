package dev.weft.stream;

import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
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
    /** Kafka's default for {@code max.message.bytes}, assumed for a topic whose settings may not be read. */
    private static final int USUAL_RECORD_BYTES = 1 << 20;

    private static final Duration RETRY = Duration.ofMillis(50);

    private final KafkaConnection connection;
    private final Admin admin;
    private final int partitions;
    private final Map<Topic, String> ids = new EnumMap<>(Topic.class);

    private final Map<Topic, Integer> recordBytes = new ConcurrentHashMap<>();

    private Topics(KafkaConnection connection, Admin admin, int wantedPartitions, Optional<Integer> replication) {
        this.connection = connection;
        this.admin = admin;
        TopicCreator creator = new TopicCreator(connection, admin, replication);

        // The events topic may be the operator's own, so it sets the number of partitions for the rest.
        creator.createMissing(List.of(Topic.EVENTS), wantedPartitions);
        partitions = describe(connection, admin, Topic.EVENTS).partitions().size();
        creator.createMissing(List.of(Topic.values()), partitions);
        for (Topic topic : Topic.values()) {
            TopicDescription description = describe(connection, admin, topic);
            requireFitting(topic, description.partitions().size());
            Uuid id = description.topicId();
            ids.put(topic, new UUID(id.getMostSignificantBits(), id.getLeastSignificantBits()).toString());
        }

        configs();

        awaitLeaders(connection, admin, Topic.values());
    }

    /**
     * Creates the topics that are missing.
     *
     * @param partitions used only if the events topic is missing
     * @param replication empty for the cluster's default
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

    /** For a producer, who needs no other topic, and no right to create this one if it exists. */
    public static void createEventsIfMissing(KafkaConnection connection, int partitions, Optional<Integer> replication) {
        Admin admin = connection.admin();
        try {
            new TopicCreator(connection, admin, replication).createMissing(List.of(Topic.EVENTS), partitions);
            awaitLeaders(connection, admin, Topic.EVENTS);
        } finally {
            admin.close(Duration.ZERO);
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

    /** Asks for the topics' settings. A topic is left out if it is gone, or if the principal may not read them. */
    public Map<Topic, Config> configs() {
        Map<Topic, Config> configs = configs(connection, admin);
        configs.forEach((topic, config) -> Optional.ofNullable(config.get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG))
                .map(ConfigEntry::value)
                .ifPresent(bytes -> recordBytes.put(topic, Integer.parseInt(bytes))));
        return configs;
    }

    /** The same for a deployment that may not be whole. */
    public static Map<Topic, Config> configs(KafkaConnection connection, Admin admin) {
        Map<ConfigResource, Topic> wanted = Arrays.stream(Topic.values())
                .collect(Collectors.toMap(topic -> new ConfigResource(ConfigResource.Type.TOPIC, connection.name(topic)), topic -> topic));
        Map<Topic, Config> configs = new EnumMap<>(Topic.class);
        admin.describeConfigs(wanted.keySet()).values().forEach((resource, answer) -> {
            try {
                configs.put(wanted.get(resource), connection.await(answer));
            } catch (BrokerException e) {
                if (e.isSilence() && !e.isCausedBy(UnknownTopicOrPartitionException.class)) {
                    throw e;
                }
            }
        });
        return configs;
    }

    /** The topic's {@code max.message.bytes} when {@link #configs()} last asked, which a node does every few seconds. */
    public int maxRecordBytes(Topic topic) {
        return recordBytes.getOrDefault(topic, USUAL_RECORD_BYTES);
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

    private void requireFitting(Topic topic, int found) {
        if (topic.isByUser() && found != partitions) {
            throw new BrokerException(connection.name(topic) + " has " + found + " partitions but "
                    + connection.name(Topic.EVENTS) + " has " + partitions + ", and they must match: give both the"
                    + " same number again, or export and then import under another kafka.prefix");
        }
    }

    /** A leader that is not yet up may refuse a producer's first batch and take its second, out of order. */
    private static void awaitLeaders(KafkaConnection connection, Admin admin, Topic... topics) {
        Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
        for (Topic topic : topics) {
            describe(connection, admin, topic).partitions()
                    .forEach(one -> ends.put(new TopicPartition(connection.name(topic), one.partition()), OffsetSpec.latest()));
        }
        connection.await(admin.listOffsets(ends).all());
    }

    /** Brokers learn of a new topic a moment after the controller has confirmed it. */
    private static TopicDescription describe(KafkaConnection connection, Admin admin, Topic topic) {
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
