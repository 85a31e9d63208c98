package dev.weft.stream.store;

import dev.weft.state.CellHistory;
import dev.weft.stream.store.StoreKey.Kind;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/**
 * Counts the users who have a live cell, from them or to them.
 *
 * <p>A count of cells for each user would double the writes. So a user's entry names just one of their cells, as a
 * witness, and is written again only when that cell ends.
 */
public final class LiveUserCounter {
    /** Spares most events a read. It takes about 90 bytes a user, and starts afresh when full. */
    private static final int REMEMBERED = 100_000;

    private final PartitionStore cells;
    private final PartitionStore inbound;
    private final PartitionCounters counters;
    private final Set<String> present = new HashSet<>();

    public LiveUserCounter(PartitionStore cells, PartitionStore inbound, PartitionCounters counters) {
        this.cells = cells;
        this.inbound = inbound;
        this.counters = counters;
    }

    /** Either store now has a live cell of {@code user} under {@code key}. */
    public void gained(String user, byte[] key) {
        if (present.size() >= REMEMBERED) {
            present.clear();
        }
        if (present.add(user)) {
            byte[] entry = StoreKey.about(StoreKey.PRESENT, user);
            if (cells.getIfAny(entry) == null) {
                cells.put(entry, key);
                counters.add(PartitionCounters.USERS, 1);
            }
        }
    }

    /** One of the two stores, {@code changed}, no longer has one there. */
    public void lost(String user, byte[] key, PartitionStore changed) {
        byte[] entry = StoreKey.about(StoreKey.PRESENT, user);
        if (!Arrays.equals(cells.get(entry), key)) {
            return;
        }
        // Cells often end in key order, one way or the other, so the new witness is the farthest from the old.
        byte[] start = StoreKey.start(user, Kind.CELL);
        byte[] end = StoreKey.end(user);
        Optional<byte[]> witness = changed.findFirst(key, end, LiveUserCounter::isLive)
                .flatMap(next -> changed.findLast(next, end, LiveUserCounter::isLive))
                .or(() -> changed.findFirst(start, key, LiveUserCounter::isLive))
                .or(() -> (changed.equals(cells) ? inbound : cells).findFirst(start, end, LiveUserCounter::isLive));
        cells.put(entry, witness.orElse(null));
        if (witness.isEmpty()) {
            present.remove(user);
            counters.add(PartitionCounters.USERS, -1);
        }
    }

    private static boolean isLive(byte[] value) {
        return CellHistory.of(value).cell().live();
    }
}
