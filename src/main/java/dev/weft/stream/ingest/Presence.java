package dev.weft.stream.ingest;

import dev.weft.stream.ingest.Key.Kind;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;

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
        // RocksDB steps over each deleted key. Looking onward in the same store first keeps the removal of a hub's
        // cells, in order, from passing the same ones again and again.
        byte[] start = Key.start(user, Kind.CELL);
        byte[] end = Key.end(user);
        Optional<byte[]> witness = firstLive(changed, key, end)
                .or(() -> firstLive(changed, start, key))
                .or(() -> firstLive(changed.equals(cells) ? inbound : cells, start, end));
        cells.put(entry, witness.orElse(null));
        if (witness.isEmpty()) {
            present.remove(user);
            tally.add(Tally.USERS, -1);
        }
    }

    private static Optional<byte[]> firstLive(Store store, byte[] from, byte[] to) {
        AtomicReference<byte[]> found = new AtomicReference<>();
        store.scan(from, to, (key, value) -> !(History.of(value).cell().live() && found.compareAndSet(null, key)));
        return Optional.ofNullable(found.get());
    }
}
