package dev.weft.stream.topology;

import dev.weft.state.Cell;
import dev.weft.state.CellHistory;
import dev.weft.state.UserStatus;
import dev.weft.stream.store.LiveUserCounter;
import dev.weft.stream.store.PartitionCounters;
import dev.weft.stream.store.PartitionStore;
import dev.weft.stream.store.StoreKey;
import dev.weft.stream.store.StoreKey.Kind;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * One partition's state, and the only way to change it: each write keeps the mirror and the counters in step.
 *
 * <p>The stream thread writes. Queries read the stores and the standings from other threads. Every standing in the
 * deployment is held on the heap, at about 150 bytes each, since a query asks for one for each item of its list.
 */
final class PartitionState {
    final PartitionStore cells;
    final PartitionStore inbound;

    private final PartitionOutbox outbox;
    private final PartitionCounters tally;
    private final LiveUserCounter presence;
    private final Map<String, UserStatus> standings = new ConcurrentHashMap<>();

    PartitionState(PartitionStore cells, PartitionStore inbound, PartitionCounters tally, PartitionOutbox outbox) {
        this.cells = cells;
        this.inbound = inbound;
        this.outbox = outbox;
        this.tally = tally;
        presence = new LiveUserCounter(cells, inbound, tally);
        byte[] space = {StoreKey.STANDING};
        cells.scan(space, PartitionStore.beyond(space), (key, value) -> {
            standings.put(StoreKey.subject(key), UserStatus.of(value));
            return true;
        });
    }

    UserStatus standing(String user) {
        return standings.getOrDefault(user, UserStatus.GOOD);
    }

    long erasedThrough(String source, String target) {
        return UserStatus.erasedThrough(standing(source), standing(target));
    }

    void putStanding(String user, UserStatus standing) {
        cells.put(StoreKey.about(StoreKey.STANDING, user), standing.bytes());
        standings.put(user, standing);
    }

    /** Changes an entry whose source lives here. {@code stored} is the key's bytes, which every caller has at hand. */
    void replace(StoreKey key, byte[] stored, CellHistory before, CellHistory after) {
        byte[] value = after.bytes();
        cells.put(stored, value);
        outbox.mirror(key, value);
        if (key.kind() != Kind.CELL) {
            return;
        }
        Cell was = before.cell();
        Cell is = after.cell();
        if (was.removed() || is.removed()) {
            cells.put(key.as(Kind.QUIET).bytes(), is.removed() ? value : null);
        }
        if (was.live() != is.live()) {
            tally.addCells(key.relation(), is.live() ? 1 : -1);
            notePresence(cells, key, stored, is);
        }
    }

    /** Takes note of a cell that has just been written to either store. */
    void notePresence(PartitionStore changed, StoreKey key, byte[] stored, Cell cell) {
        if (cell.live()) {
            presence.gained(key.user(), stored);
        } else {
            presence.lost(key.user(), stored, changed);
        }
    }
}
