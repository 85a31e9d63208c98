package dev.weft.stream.ingest;

import dev.weft.stream.BrokerException;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.Topics;
import dev.weft.stream.topology.PartitionReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.admin.DescribeConsumerGroupsOptions;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether this node's stores are fit to answer. One thread keeps calling {@link #renewLease} and another
 * {@link #admit}, so that a slow count costs no lease. Any may ask.
 *
 * <p>A node that was paused or cut off can believe it owns partitions that have long moved on. So it answers as
 * current only shortly after Kafka has listed it in the group, for less time than Kafka would wait before dropping it.
 */
final class ReadinessMonitor {
    static final Duration INTERVAL = Duration.ofSeconds(1);
    static final Duration PATIENCE = Duration.ofSeconds(5);

    private static final Duration LEASE =
            KafkaConnection.SESSION.multipliedBy(7).dividedBy(10);

    /** A partition with a long backlog answers after this time, as it did before it moved. */
    private static final Duration LONGEST_CATCH_UP = Duration.ofSeconds(5);

    private final Topics topics;
    private final ClusterCounters counters;
    private final IngestSettings settings;
    private final Map<Integer, PartitionReader> open;
    private final Map<PartitionReader, ClusterCounters.Count> opened = new HashMap<>();
    private volatile Set<PartitionReader> caughtUp = Set.of();
    private volatile long listedNanos;
    private volatile boolean everListed;
    private volatile @Nullable String brokerProblem;

    ReadinessMonitor(
            Topics topics, ClusterCounters counters, IngestSettings settings, Map<Integer, PartitionReader> open) {
        this.topics = topics;
        this.counters = counters;
        this.settings = settings;
        this.open = open;
    }

    void renewLease() {
        try {
            long asked = System.nanoTime();
            if (isMember()) {
                listedNanos = asked;
                everListed = true;
            }
            brokerProblem = null;
        } catch (BrokerException e) {
            // A group that no node has joined yet is no fault of the broker's.
            brokerProblem = e.isCausedBy(GroupIdNotFoundException.class) ? null : e.getMessage();
        }
    }

    /** Counts, and lets the partitions that have caught up be read. */
    void admit() {
        Map<Integer, PartitionReader> readers = Map.copyOf(open);
        admitCaughtUp(readers, counters.take(PATIENCE));
    }

    /** Why the last renewal failed, or null if it did not. */
    @Nullable
    String brokerProblem() {
        return brokerProblem;
    }

    boolean holdsLease() {
        return everListed && System.nanoTime() - listedNanos < LEASE.toNanos();
    }

    /** Whether the lease has run out because Kafka does not answer, and not because it has dropped this node. */
    boolean isCutOff() {
        return brokerProblem != null && !holdsLease();
    }

    /** How long ago Kafka last listed this node in the group, if it ever has. */
    Optional<Duration> sinceLease() {
        return everListed ? Optional.of(Duration.ofNanos(System.nanoTime() - listedNanos)) : Optional.empty();
    }

    /** Whether this reader has caught up, and so is current for as long as the lease holds. */
    boolean hasAdmitted(@Nullable PartitionReader reader) {
        return reader != null && caughtUp.contains(reader);
    }

    /** Each stream thread is a member, and one that was dropped may not know that its tasks have moved. */
    private boolean isMember() {
        String group = topics.connection().prefix();
        var options = new DescribeConsumerGroupsOptions().timeoutMs((int) PATIENCE.toMillis());
        var members = topics.admin()
                .describeConsumerGroups(List.of(group), options)
                .all()
                .thenApply(groups -> groups.values().iterator().next().members());
        return topics.connection().await(members, PATIENCE).stream()
                        .map(MemberDescription::groupInstanceId)
                        .filter(instance -> instance.orElse("").startsWith(settings.nodeId()))
                        .count()
                >= settings.threads();
    }

    /** The last owner may have shown events that it never committed. They must not vanish, so they are applied first. */
    private void admitCaughtUp(Map<Integer, PartitionReader> readers, ClusterCounters.Count now) {
        opened.keySet().retainAll(readers.values());
        Set<PartitionReader> admitted = new HashSet<>();
        readers.forEach((partition, reader) -> {
            ClusterCounters.Count then = opened.computeIfAbsent(reader, first -> now);
            if (now.lag().behind(then.lag(), partition) == 0
                    || now.startedNanos() - then.startedNanos() > LONGEST_CATCH_UP.toNanos()) {
                admitted.add(reader);
            }
        });
        caughtUp = admitted;
    }
}
