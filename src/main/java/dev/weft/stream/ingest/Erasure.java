package dev.weft.stream.ingest;

import dev.weft.stream.ingest.Key.Kind;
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
record Erasure(Entries entries, Outbox outbox) {
    /** Entries handled at one go. A hub's rest waits its turn as a message, or the transaction would time out. */
    static final int CHUNK = 10_000;

    void start(String user) {
        byte[] first = Key.start(user, Kind.DISMISS);
        eraseOutFrom(first);
        eraseInFrom(first);
    }

    void eraseOutFrom(byte[] from) {
        long erasedAt = entries.standing(Key.of(from).user()).erasedAt();
        sweep(entries.cells, from, Message.ERASE_OUT, (key, value) -> cut(key, History.of(value), erasedAt));
    }

    void eraseInFrom(byte[] from) {
        sweep(
                entries.inbound,
                from,
                Message.ERASE_IN,
                (key, value) -> sendBackIfErased(Key.of(key), History.of(value)));
    }

    /** Has the source's partition purge a mirrored entry, if it holds anything from before its target's erasure. */
    void sendBackIfErased(Key mirrored, History history) {
        Standing target = entries.standing(mirrored.user());
        if (!target.equals(Standing.GOOD) && history.reachesBackTo(target.erasedAt())) {
            outbox.send(
                    outbox.home(mirrored.other()),
                    Message.PURGE,
                    mirrored.flipped().bytes(),
                    Outbox.NOTHING);
        }
    }

    void purge(byte[] key) {
        long erasedAt = entries.standing(Key.of(key).other()).erasedAt();
        cut(key, History.of(entries.cells.get(key)), erasedAt);
    }

    private void cut(byte[] key, History history, long erasedAt) {
        if (history.reachesBackTo(erasedAt)) {
            entries.replace(Key.of(key), key, history, history.after(erasedAt));
        }
    }

    private void sweep(Store store, byte[] from, Message rest, BiConsumer<byte[], byte[]> action) {
        List<KeyValue<byte[], byte[]>> found =
                store.first(CHUNK + 1, from, Key.end(Key.of(from).user()));
        found.stream().limit(CHUNK).forEach(entry -> action.accept(entry.key, entry.value));
        if (found.size() > CHUNK) {
            outbox.send(outbox.here(), rest, found.get(CHUNK).key, Outbox.NOTHING);
        }
    }
}
