package dev.weft.train.data;

import dev.weft.state.CellHistory;
import dev.weft.state.UserStatus;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.BitSet;
import java.util.function.Function;

/**
 * The erasures that some entries have not yet been through. The rows have no index by user, so an erasure is only
 * noted, and one sweep serves any number of them.
 */
final class PendingErasures {
    private final Function<String, UserStatus> statuses;
    private final BitSet erased = new BitSet();

    /** For each user erased by an event, those of their own rows that have been written since, and so are done. */
    private final Int2ObjectMap<IntSet> rewritten = new Int2ObjectOpenHashMap<>();

    PendingErasures(Function<String, UserStatus> statuses) {
        this.statuses = statuses;
    }

    /**
     * Notes the erasure in a user's status.
     *
     * @param ownTies whether their own events of that very time go too, which a store's changelog sees to by itself
     */
    void add(int user, boolean ownTies) {
        erased.set(user);
        if (ownTies) {
            rewritten.put(user, new IntOpenHashSet(0));
        }
    }

    /** A row's history without what has been erased. The caller must write the row, as it now counts as done. */
    CellHistory take(EntryArrays entries, int row) {
        CellHistory history = entries.rows.history(row);
        if (!isPending(entries.rows, row)) {
            return history;
        }
        UserStatus source = statuses.apply(entries.source(row));
        IntSet done = rewritten.get(entries.rows.source(row));
        long erasedThrough = UserStatus.erasedThrough(source, statuses.apply(entries.target(row)));
        return history.after(
                done != null && done.add(row) ? Math.max(erasedThrough, source.erasedAt()) : erasedThrough);
    }

    void sweep(EntryArrays entries, boolean keepEvents) {
        if (erased.isEmpty()) {
            return;
        }
        for (int row = 0; row < entries.rows.size(); row++) {
            if (isPending(entries.rows, row)) {
                entries.set(row, take(entries, row), keepEvents);
            }
        }
        erased.clear();
        rewritten.clear();
    }

    private boolean isPending(CellRows rows, int row) {
        return erased.get(rows.source(row)) || erased.get(rows.target(row));
    }
}
