package dev.weft.stream.ingest;

import dev.weft.event.Cell;
import dev.weft.stream.ingest.Key.Kind;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * One partition's state, and the only way to change it: each write keeps the mirror and the counters in step.
 *
 * <p>The stream thread writes. Queries read the stores and the standings from other threads. Every standing in the
 * deployment is held on the heap, at about 150 bytes each, since a query asks for one for each item of its list.
 */
final class Entries {
    final Store cells;
    final Store inbound;

    private final Outbox outbox;
    private final Tally tally;
    private final Presence presence;
    private final Map<String, Standing> standings = new ConcurrentHashMap<>();

    Entries(Store cells, Store inbound, Tally tally, Outbox outbox) {
        this.cells = cells;
        this.inbound = inbound;
        this.outbox = outbox;
        this.tally = tally;
        presence = new Presence(cells, inbound, tally);
        byte[] space = {Key.STANDING};
        cells.scan(space, Store.beyond(space), (key, value) -> {
            standings.put(Key.subject(key), Standing.of(value));
            return true;
        });
    }

    Standing standing(String user) {
        return standings.getOrDefault(user, Standing.GOOD);
    }

    long erasedThrough(String source, String target) {
        return Standing.erasedThrough(standing(source), standing(target));
    }

    void putStanding(String user, Standing standing) {
        cells.put(Key.about(Key.STANDING, user), standing.bytes());
        standings.put(user, standing);
    }

    /** Changes an entry whose source lives here. {@code stored} is the key's bytes, which every caller has at hand. */
    void replace(Key key, byte[] stored, History before, History after) {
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
    void notePresence(Store changed, Key key, byte[] stored, Cell cell) {
        if (cell.live()) {
            presence.gained(key.user(), stored);
        } else {
            presence.lost(key.user(), stored, changed);
        }
    }
}
