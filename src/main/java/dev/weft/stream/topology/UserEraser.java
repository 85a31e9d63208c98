package dev.weft.stream.topology;

import dev.weft.state.CellHistory;
import dev.weft.state.UserStatus;
import dev.weft.stream.store.PartitionStore;
import dev.weft.stream.store.StoreKey;
import dev.weft.stream.store.StoreKey.Kind;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.KeyValue;

/**
 * Removes an erased user's entries, on every partition.
 *
 * <p>Their own entries are here. The mirror shows which other partitions have an entry to them, and each is asked to
 * purge it, after it has been told of the erasure. An entry that was written before the news arrived is still on its way
 * to the mirror, and is sent back to be purged when it gets here. So none is missed, and no partition is searched.
 */
record UserEraser(PartitionState entries, PartitionOutbox outbox) {
    /** Entries handled at one go. A hub's rest waits its turn as a message, or the transaction would time out. */
    static final int CHUNK = 10_000;

    void start(String user) {
        byte[] first = StoreKey.start(user, Kind.DISMISS);
        eraseOutFrom(first);
        eraseInFrom(first);
    }

    void eraseOutFrom(byte[] from) {
        long erasedAt = entries.standing(StoreKey.of(from).user()).erasedAt();
        sweep(entries.cells, from, RoutedMessage.ERASE_OUT, (key, value) -> cut(key, CellHistory.of(value), erasedAt));
    }

    void eraseInFrom(byte[] from) {
        sweep(
                entries.inbound,
                from,
                RoutedMessage.ERASE_IN,
                (key, value) -> sendBackIfErased(StoreKey.of(key), CellHistory.of(value)));
    }

    /** Has the source's partition purge a mirrored entry, if it holds anything from before its target's erasure. */
    void sendBackIfErased(StoreKey mirrored, CellHistory history) {
        UserStatus target = entries.standing(mirrored.user());
        if (!target.equals(UserStatus.GOOD) && history.reachesBackTo(target.erasedAt())) {
            outbox.send(
                    outbox.home(mirrored.other()),
                    RoutedMessage.PURGE,
                    mirrored.flipped().bytes(),
                    PartitionOutbox.NOTHING);
        }
    }

    void purge(byte[] key) {
        long erasedAt = entries.standing(StoreKey.of(key).other()).erasedAt();
        cut(key, CellHistory.of(entries.cells.get(key)), erasedAt);
    }

    private void cut(byte[] key, CellHistory history, long erasedAt) {
        if (history.reachesBackTo(erasedAt)) {
            entries.replace(StoreKey.of(key), key, history, history.after(erasedAt));
        }
    }

    private void sweep(PartitionStore store, byte[] from, RoutedMessage rest, BiConsumer<byte[], byte[]> action) {
        List<KeyValue<byte[], byte[]>> found =
                store.first(CHUNK + 1, from, StoreKey.end(StoreKey.of(from).user()));
        found.stream().limit(CHUNK).forEach(entry -> action.accept(entry.key, entry.value));
        if (found.size() > CHUNK) {
            outbox.send(outbox.here(), rest, found.get(CHUNK).key, PartitionOutbox.NOTHING);
        }
    }
}
