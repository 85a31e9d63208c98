package dev.weft.stream.ingest;

import dev.weft.stream.topology.IngestTopology;
import dev.weft.stream.topology.OpenPartitions;
import dev.weft.stream.topology.PartitionReader;
import dev.weft.stream.topology.UnavailableException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Chooses what answers for a partition on this node, and says how old that is. In order, it is
 *
 * <ol>
 *   <li>the running task, which is current once it has applied what its last owner may have shown;
 *   <li>that task until then, or while Kafka is out of reach, as a stale answer;
 *   <li>a standby that has read all that was committed, as a stale answer.
 * </ol>
 */
record ReplicaSelector(
        IngestSettings settings,
        OpenPartitions open,
        ReadinessMonitor readiness,
        StandbyProgress standbys,
        StreamsRunner streams) {
    /** With Kafka in reach, a standby that was last complete longer ago than this has fallen behind. */
    private static final Duration STANDBY_LAG = Duration.ofSeconds(5);

    /** Whether the partition's running task is here, and may answer as current. */
    boolean isCurrent(int partition) {
        return readiness.holdsLease() && readiness.hasAdmitted(open.readers().get(partition));
    }

    /** How old an answer would be that is not current, if one may be given. */
    Optional<Duration> staleAge(int partition) {
        PartitionReader running = open.readers().get(partition);
        if (running == null) {
            OptionalLong nanos = standbys.ageNanos(partition);
            return nanos.isEmpty()
                    ? Optional.empty()
                    : allowed(Duration.ofNanos(nanos.getAsLong()))
                            .filter(age -> age.compareTo(STANDBY_LAG) <= 0 || readiness.isCutOff());
        }
        if (readiness.holdsLease()) {
            return allowed(running.openFor());
        }
        return readiness.isCutOff() ? readiness.sinceLease().flatMap(this::allowed) : Optional.empty();
    }

    boolean canAnswer(int partition) {
        return isCurrent(partition) || staleAge(partition).isPresent();
    }

    PartitionReader readerOf(int partition) {
        PartitionReader running = open.readers().get(partition);
        if (!canAnswer(partition)) {
            throw readiness.holdsLease()
                    ? UnavailableException.moving()
                    : new UnavailableException("this node is out of touch with Kafka, so its stores may be stale");
        }
        return running != null
                ? running
                : PartitionReader.ofStandby(
                        streams.copyOf(IngestTopology.CELLS, partition),
                        streams.copyOf(IngestTopology.INBOUND, partition),
                        open,
                        settings.limits());
    }

    private Optional<Duration> allowed(Duration age) {
        return age.compareTo(settings.maxStaleness()) < 0 ? Optional.of(age) : Optional.empty();
    }
}
