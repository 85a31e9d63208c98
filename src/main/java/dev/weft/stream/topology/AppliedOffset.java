package dev.weft.stream.topology;

import dev.weft.stream.store.PartitionCounters;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How far one partition has applied one of its inputs, kept with its state.
 *
 * <p>Kafka forgets the offsets of a group that has had no member for a week, and then delivers again all that it still
 * holds. This offset tells those records from new ones.
 */
final class AppliedOffset {
    private static final Logger LOG = LoggerFactory.getLogger(AppliedOffset.class);

    private final PartitionCounters counters;
    private final String counter;

    /** Only a task's first records can be old ones, so the first new one takes this down. */
    private long oldBelow;

    private boolean warned;

    /** A topic that is deleted and made again counts its offsets afresh, so it goes by its id and not its name. */
    AppliedOffset(PartitionCounters counters, String topicId) {
        this.counters = counters;
        counter = PartitionCounters.NEXT_OFFSET + topicId;
        oldBelow = counters.get(counter);
    }

    /** Moves past the record, unless it has been applied before. */
    boolean advance(long offset) {
        if (offset < oldBelow) {
            if (!warned) {
                LOG.warn("Kafka has lost this group's offsets. Records that were applied before are skipped.");
                warned = true;
            }
            return false;
        }
        oldBelow = 0;
        counters.set(counter, offset + 1);
        return true;
    }
}
