package dev.weft.http;

import java.util.List;
import java.util.Map;

/**
 * What one node holds.
 *
 * @param partitions how many the whole cluster has
 * @param held those for which this node can answer now
 */
public record Counts(int partitions, List<Partition> held) {
    /**
     * One partition's totals, which move with it from node to node.
     *
     * @param cells live cells by relation
     * @param lag events that Kafka has for it and that are not yet applied
     */
    public record Partition(
            int id, long users, Map<String, Long> cells, long applied, long rejected, long duplicate, long lag) {}
}
