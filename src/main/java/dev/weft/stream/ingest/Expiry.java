package dev.weft.stream.ingest;

import dev.weft.event.Cell;
import dev.weft.event.Event;
import dev.weft.stream.ingest.Key.Kind;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.streams.KeyValue;

/** What one partition keeps only for a time: event ids, and cells if they have an age limit. */
final class Expiry {
    private static final long ID_MILLIS = Duration.ofHours(24).toMillis();
    private static final Duration LONGEST_INTERVAL = Duration.ofMinutes(10);
    private static final int PASSES_PER_AGE = 4;

    private final Entries entries;
    private final Outbox outbox;
    private final Rules rules;
    private boolean passing;

    Expiry(Entries entries, Outbox outbox, Rules rules) {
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
        byte[] key = Key.seen(event, id);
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
    boolean isTooOld(Key key, Cell cell) {
        if (rules.maxAge().isEmpty() || key.kind() != Kind.CELL) {
            return false;
        }
        long age = now() - cell.last();
        return age > rules.maxAge().get().toMillis()
                && (cell.live() || age > rules.quietPeriod().toMillis());
    }

    void startPass() {
        if (!passing) {
            passFrom(new byte[] {rules.maxAge().isPresent() ? Key.PAIR : Key.SEEN});
        }
    }

    /** Looks at one chunk of the store, and leaves the rest to a message so that events go on flowing. */
    void passFrom(byte[] from) {
        List<KeyValue<byte[], byte[]>> found = entries.cells.first(Erasure.CHUNK, from, Store.PAST_EVERY_KEY);
        found.forEach(entry -> dropIfExpired(entry.key, entry.value));
        passing = found.size() == Erasure.CHUNK;
        if (passing) {
            outbox.send(outbox.here(), Message.EXPIRE, Store.after(found.get(found.size() - 1).key), Outbox.NOTHING);
        }
    }

    private void dropIfExpired(byte[] stored, byte[] value) {
        if (stored[0] == Key.SEEN && isForgotten(value)) {
            entries.cells.put(stored, null);
        } else if (stored[0] == Key.PAIR) {
            Key key = Key.of(stored);
            History history = History.of(value);
            if (isTooOld(key, history.cell())) {
                entries.replace(key, stored, history, History.EMPTY);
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
