package dev.weft.stream.ingest;

import java.util.HashMap;
import java.util.Map;

/**
 * One partition's committed counts.
 *
 * @param cells live cells by relation
 * @param applied valid events that were no repeat, including those that came too late to change anything
 * @param lag records that wait for this partition: events, and what other partitions have told it
 */
public record Totals(
        int partition, long users, Map<String, Long> cells, long applied, long rejected, long duplicate, long lag) {
    static Totals of(int partition, Map<String, Long> counters, long lag) {
        Map<String, Long> cells = new HashMap<>();
        counters.forEach((counter, count) -> {
            if (counter.startsWith(Tally.CELLS)) {
                cells.put(counter.substring(Tally.CELLS.length()), count);
            }
        });
        return new Totals(
                partition,
                counters.getOrDefault(Tally.USERS, 0L),
                cells,
                counters.getOrDefault(Tally.APPLIED, 0L),
                counters.getOrDefault(Tally.REJECTED, 0L),
                counters.getOrDefault(Tally.DUPLICATE, 0L),
                lag);
    }
}
