package dev.weft.http.api;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/** The whole cluster's totals, as last committed. */
public record ClusterCounts(List<Partition> partitions) {
    /**
     * One partition's share.
     *
     * @param cells live cells by relation
     * @param lag events that Kafka has for it and that are not yet applied
     * @param lost events that expired in Kafka before they were read
     * @param topicResets how often the events topic was found deleted and made again, with an unknown number unread
     */
    public record Partition(
            int id,
            long users,
            Map<String, Long> cells,
            long applied,
            long rejected,
            long duplicate,
            long lag,
            long lost,
            long topicResets) {}

    /** How many live cells there are. */
    public long cells() {
        return cellsByRelation().values().stream().mapToLong(Long::longValue).sum();
    }

    /** One figure, over all partitions. */
    public long sum(ToLongFunction<Partition> figure) {
        return partitions.stream().mapToLong(figure).sum();
    }

    /** Each partition notices a reset for itself, so these are not added up. */
    public long topicResets() {
        return partitions.stream().mapToLong(Partition::topicResets).max().orElse(0);
    }

    /** By name, without the relations whose cells have all gone. */
    public Map<String, Long> cellsByRelation() {
        Map<String, Long> cells = new TreeMap<>();
        partitions.forEach(
                partition -> partition.cells().forEach((name, count) -> cells.merge(name, count, Long::sum)));
        cells.values().removeIf(count -> count == 0);
        return cells;
    }
}
