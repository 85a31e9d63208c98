package dev.weft.app.node;

import dev.weft.rank.query.CellChange;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The latest state of the cells that changed most recently, at about 300 bytes each. One thread writes, and any may read.
 * Offsets are by partition of the cells' changelog.
 */
final class RecentChanges {
    private final int limit;

    /** In the order of their last change. */
    private final Map<List<String>, Logged> cells = new LinkedHashMap<>();

    private record Logged(int partition, long offset, CellChange change) {
        boolean isBefore(List<Long> offsets) {
            return offset < offsets.get(partition);
        }
    }

    RecentChanges(int limit) {
        this.limit = limit;
    }

    int limit() {
        return limit;
    }

    synchronized void put(int partition, long offset, CellChange change) {
        List<String> key = List.of(change.source(), change.target(), change.relation());
        cells.remove(key);
        cells.put(key, new Logged(partition, offset, change));
        if (cells.size() > limit) {
            cells.remove(cells.keySet().iterator().next());
        }
    }

    synchronized List<CellChange> since(List<Long> offsets) {
        return cells.values().stream()
                .filter(logged -> !logged.isBefore(offsets))
                .map(Logged::change)
                .toList();
    }

    synchronized void dropBefore(List<Long> offsets) {
        cells.values().removeIf(logged -> logged.isBefore(offsets));
    }

    synchronized void clear() {
        cells.clear();
    }
}
