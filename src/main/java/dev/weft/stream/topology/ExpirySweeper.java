package dev.weft.stream.topology;

import dev.weft.event.Event;
import dev.weft.state.Cell;
import dev.weft.state.CellHistory;
import dev.weft.state.StateLimits;
import dev.weft.stream.store.PartitionStore;
import dev.weft.stream.store.StoreKey;
import dev.weft.stream.store.StoreKey.Kind;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.streams.KeyValue;

/** What one partition keeps only for a time: event ids, and cells if they have an age limit. */
final class ExpirySweeper {
    private static final long ID_MILLIS = Duration.ofHours(24).toMillis();
    private static final Duration LONGEST_INTERVAL = Duration.ofMinutes(10);
    private static final int PASSES_PER_AGE = 4;

    private final PartitionState entries;
    private final PartitionOutbox outbox;
    private final StateLimits rules;
    private boolean passing;

    ExpirySweeper(PartitionState entries, PartitionOutbox outbox, StateLimits rules) {
        this.entries = entries;
        this.outbox = outbox;
        this.rules = rules;
    }

    /** How often {@link #startPass} should be called. */
    Duration interval() {
        return rules.maxAge()
                .map(age -> age.dividedBy(PASSES_PER_AGE))
                .filter(part -> part.compareTo(LONGEST_INTERVAL) < 0)
                .orElse(LONGEST_INTERVAL);
    }

    /** Whether an event with this id came from this source within a day, and is dated within a day. If not, one has now. */
    boolean isRepeat(Event event, String id) {
        byte[] key = StoreKey.seen(event, id);
        byte[] seen = entries.cells.getIfAny(key);
        if (seen != null
                && !isForgotten(seen)
                && Math.abs(event.time() - ByteBuffer.wrap(seen).getLong(Long.BYTES)) <= ID_MILLIS) {
            return true;
        }
        entries.cells.put(
                key,
                ByteBuffer.allocate(2 * Long.BYTES)
                        .putLong(now())
                        .putLong(event.time())
                        .array());
        return false;
    }

    /** Whether a cell is past the age limit. A tombstone lasts at least for its quiet period. */
    boolean isTooOld(StoreKey key, Cell cell) {
        if (rules.maxAge().isEmpty() || key.kind() != Kind.CELL) {
            return false;
        }
        long age = now() - cell.last();
        return age > rules.maxAge().get().toMillis()
                && (cell.live() || age > rules.quietPeriod().toMillis());
    }

    void startPass() {
        if (!passing) {
            passFrom(new byte[] {rules.maxAge().isPresent() ? StoreKey.PAIR : StoreKey.SEEN});
        }
    }

    /** Looks at one chunk of the store, and leaves the rest to a message so that events go on flowing. */
    void passFrom(byte[] from) {
        List<KeyValue<byte[], byte[]>> found =
                entries.cells.first(UserEraser.CHUNK, from, PartitionStore.PAST_EVERY_KEY);
        found.forEach(entry -> dropIfExpired(entry.key, entry.value));
        passing = found.size() == UserEraser.CHUNK;
        if (passing) {
            outbox.send(
                    outbox.here(),
                    RoutedMessage.EXPIRE,
                    PartitionStore.after(found.get(found.size() - 1).key),
                    PartitionOutbox.NOTHING);
        }
    }

    private void dropIfExpired(byte[] stored, byte[] value) {
        if (stored[0] == StoreKey.SEEN && isForgotten(value)) {
            entries.cells.put(stored, null);
        } else if (stored[0] == StoreKey.PAIR) {
            StoreKey key = StoreKey.of(stored);
            CellHistory history = CellHistory.of(value);
            if (isTooOld(key, history.cell())) {
                entries.replace(key, stored, history, CellHistory.EMPTY);
            }
        }
    }

    private boolean isForgotten(byte[] seen) {
        return now() - ByteBuffer.wrap(seen).getLong() > ID_MILLIS;
    }

    private long now() {
        return outbox.context().currentSystemTimeMs();
    }
}
