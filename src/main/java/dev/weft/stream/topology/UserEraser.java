package dev.weft.stream.topology;

import dev.weft.state.CellHistory;
import dev.weft.state.UserStatus;
import dev.weft.stream.store.PartitionStore;
import dev.weft.stream.store.StoreKey;
import dev.weft.stream.store.StoreKey.Kind;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * Removes an erased user's entries, on every partition.
 *
 * <p>Their own entries are here. The mirror shows which other partitions have an entry to them, and each is asked to
 * purge it, after it has been told of the erasure. An entry that was written before the news arrived is still on its way
 * to the mirror, and is sent back to be purged when it gets here. So none is missed, and no partition is searched.
 */
record UserEraser(PartitionState state, PartitionOutbox outbox) {
    /**
     * Entries handled at one go. A hub's rest waits its turn as a message, behind the work that they make, so this bounds
     * how long other users' events wait. Each chunk takes a commit, so a smaller one makes the erasure slower.
     */
    static final int CHUNK = 2_500;

    private static final byte[] MARK = {1};

    void start(String user) {
        clearMarks(user);
        byte[] first = StoreKey.start(user, Kind.DISMISS);
        eraseOutFrom(first);
        eraseInFrom(first);
    }

    /**
     * Goes on with the user's own entries. Their mark says where, since a second erasure may have started afresh.
     *
     * @param marked false for a sweep that the first release began, which kept no mark
     */
    void resumeOutFrom(byte[] from, boolean marked) {
        byte[] next =
                marked ? state.cells.get(StoreKey.erasing(StoreKey.of(from).user())) : from;
        if (next != null) {
            eraseOutFrom(next);
        }
    }

    private void eraseOutFrom(byte[] from) {
        String user = StoreKey.of(from).user();
        long erasedAt = state.status(user).erasedAt();
        byte[] next = sweep(state.cells, from, (key, value) -> {
            if (!isMarked(StoreKey.erasing(key))) {
                cut(key, CellHistory.of(value), erasedAt);
            }
        });
        if (next == null) {
            clearMarks(user);
        } else {
            state.cells.put(StoreKey.erasing(user), next);
            outbox.send(outbox.here(), RoutedMessage.ERASE_OUT, next, MARK);
        }
    }

    /**
     * Called before an event changes an entry. If it has the very time of its source's erasure, it must outlive a sweep
     * that is still under way, so the entry is erased now and marked for the sweep to pass.
     */
    void eraseAhead(String source, byte[] key, long time) {
        if (time == state.status(source).erasedAt()
                && isMarked(StoreKey.erasing(source))
                && !isMarked(StoreKey.erasing(key))) {
            cut(key, CellHistory.of(state.cells.get(key)), time);
            state.cells.put(StoreKey.erasing(key), MARK);
        }
    }

    void eraseInFrom(byte[] from) {
        byte[] next =
                sweep(state.inbound, from, (key, value) -> sendBackIfErased(StoreKey.of(key), CellHistory.of(value)));
        if (next != null) {
            outbox.send(outbox.here(), RoutedMessage.ERASE_IN, next, PartitionOutbox.NOTHING);
        }
    }

    /** Has the source's partition purge a mirrored entry, if it holds anything from before its target's erasure. */
    void sendBackIfErased(StoreKey mirrored, CellHistory history) {
        UserStatus target = state.status(mirrored.user());
        if (!target.equals(UserStatus.GOOD) && history.reachesBackTo(target.erasedAt())) {
            outbox.send(
                    outbox.home(mirrored.other()),
                    RoutedMessage.PURGE,
                    mirrored.flipped().bytes(),
                    PartitionOutbox.NOTHING);
        }
    }

    void purge(byte[] key) {
        long erasedAt = state.status(StoreKey.of(key).other()).erasedAt();
        cut(key, CellHistory.of(state.cells.get(key)), erasedAt);
    }

    private void cut(byte[] key, CellHistory history, long erasedAt) {
        if (history.reachesBackTo(erasedAt)) {
            state.replace(StoreKey.of(key), key, history, history.after(erasedAt));
        }
    }

    /** Acts on one chunk of a user's entries, and returns the key that follows it, if there is one. */
    private static byte @Nullable [] sweep(PartitionStore store, byte[] from, BiConsumer<byte[], byte[]> action) {
        List<KeyValue<byte[], byte[]>> found =
                store.first(CHUNK + 1, from, StoreKey.end(StoreKey.of(from).user()));
        found.stream().limit(CHUNK).forEach(entry -> action.accept(entry.key, entry.value));
        return found.size() > CHUNK ? found.get(CHUNK).key : null;
    }

    private boolean isMarked(byte[] mark) {
        return state.cells.getIfAny(mark) != null;
    }

    private void clearMarks(String user) {
        byte[] first = StoreKey.erasing(user);
        if (isMarked(first)) {
            state.cells
                    .first(Integer.MAX_VALUE, first, PartitionStore.beyond(first))
                    .forEach(mark -> state.cells.put(mark.key, null));
        }
    }
}
