package dev.weft.stream.ingest;

import dev.weft.stream.ingest.Key.Kind;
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
final class Presence {
    /** Spares most events a read. It takes about 90 bytes a user, and starts afresh when full. */
    private static final int REMEMBERED = 100_000;

    private final Store cells;
    private final Store inbound;
    private final Tally tally;
    private final Set<String> present = new HashSet<>();

    Presence(Store cells, Store inbound, Tally tally) {
        this.cells = cells;
        this.inbound = inbound;
        this.tally = tally;
    }

    /** Either store now has a live cell of {@code user} under {@code key}. */
    void gained(String user, byte[] key) {
        if (present.size() >= REMEMBERED) {
            present.clear();
        }
        if (present.add(user)) {
            byte[] entry = Key.about(Key.PRESENT, user);
            if (cells.getIfAny(entry) == null) {
                cells.put(entry, key);
                tally.add(Tally.USERS, 1);
            }
        }
    }

    /** One of the two stores, {@code changed}, no longer has one there. */
    void lost(String user, byte[] key, Store changed) {
        byte[] entry = Key.about(Key.PRESENT, user);
        if (!Arrays.equals(cells.get(entry), key)) {
            return;
        }
        // Cells often end in key order, one way or the other, so the new witness is the farthest from the old.
        byte[] start = Key.start(user, Kind.CELL);
        byte[] end = Key.end(user);
        Optional<byte[]> witness = changed.findFirst(key, end, Presence::isLive)
                .flatMap(next -> changed.findLast(next, end, Presence::isLive))
                .or(() -> changed.findFirst(start, key, Presence::isLive))
                .or(() -> (changed.equals(cells) ? inbound : cells).findFirst(start, end, Presence::isLive));
        cells.put(entry, witness.orElse(null));
        if (witness.isEmpty()) {
            present.remove(user);
            tally.add(Tally.USERS, -1);
        }
    }

    private static boolean isLive(byte[] value) {
        return History.of(value).cell().live();
    }
}
