package dev.weft.stream;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.jspecify.annotations.Nullable;

/** Finds the partitions that take no writes for want of replicas. A producer sees only that its writes time out. */
public final class ReplicaShortage {
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private ReplicaShortage() {}

    /**
     * A sentence on the first such partition of a topic.
     *
     * @param config null if it may not be read, in which case only a partition without a leader is certain
     */
    public static Optional<String> in(TopicDescription topic, @Nullable Config config) {
        ConfigEntry setting = config == null ? null : config.get(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG);
        int least = setting == null || setting.value() == null ? 1 : Integer.parseInt(setting.value());
        return topic.partitions().stream()
                .filter(partition -> partition.leader() == null
                        || partition.leader().isEmpty()
                        || partition.isr().size()
                                < Math.min(least, partition.replicas().size()))
                .findFirst()
                .map(partition -> sentence(topic, partition, "min.insync.replicas is " + least));
    }

    /** The failure of a write, with its true cause if that is a shortage. */
    public static BrokerException explain(BrokerException failure, KafkaConnection connection, Topic written) {
        if (!failure.isSilence()) {
            return failure;
        }
        String name = connection.name(written);
        Admin admin = connection.admin();
        try {
            TopicDescription topic = Objects.requireNonNull(connection
                    .await(admin.describeTopics(List.of(name)).allTopicNames(), PATIENCE)
                    .get(name));
            Config config = configOf(name, connection, admin);
            return in(topic, config)
                    .or(() -> topic.partitions().stream()
                            .filter(partition -> config == null
                                    && partition.isr().size()
                                            < partition.replicas().size())
                            .findFirst()
                            .map(partition -> sentence(topic, partition, "min.insync.replicas may ask for more")))
                    .map(failure::saying)
                    .orElse(failure);
        } catch (BrokerException silentIndeed) {
            return failure;
        } finally {
            admin.close(Duration.ZERO);
        }
    }

    private static @Nullable Config configOf(String name, KafkaConnection connection, Admin admin) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, name);
        try {
            return connection
                    .await(admin.describeConfigs(List.of(resource)).all(), PATIENCE)
                    .get(resource);
        } catch (BrokerException denied) {
            return null;
        }
    }

    private static String sentence(TopicDescription topic, TopicPartitionInfo partition, String need) {
        return "partition " + partition.partition() + " of " + topic.name() + " takes no writes: "
                + partition.isr().size() + " of its " + partition.replicas().size() + " replicas are in sync and "
                + need + ". Bring the missing brokers back";
    }
}
