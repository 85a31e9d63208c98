package dev.weft.stream.store;

import java.util.HashMap;
import java.util.Map;

/**
 * One partition's committed counts.
 *
 * @param cells live cells by relation
 * @param applied valid events that were no repeat, including those that came too late to change anything
 * @param lag records that wait for this partition: events, and what other partitions have told it
 */
public record PartitionTotals(
        int partition, long users, Map<String, Long> cells, long applied, long rejected, long duplicate, long lag) {
    public static PartitionTotals of(int partition, Map<String, Long> counters, long lag) {
        Map<String, Long> cells = new HashMap<>();
        counters.forEach((counter, count) -> {
            if (counter.startsWith(PartitionCounters.CELLS)) {
                cells.put(counter.substring(PartitionCounters.CELLS.length()), count);
            }
        });
        return new PartitionTotals(
                partition,
                counters.getOrDefault(PartitionCounters.USERS, 0L),
                cells,
                counters.getOrDefault(PartitionCounters.APPLIED, 0L),
                counters.getOrDefault(PartitionCounters.REJECTED, 0L),
                counters.getOrDefault(PartitionCounters.DUPLICATE, 0L),
                lag);
    }
}
