package dev.weft.state;

import java.nio.ByteBuffer;
import java.time.Duration;

/**
 * The last event that a source sent with some id.
 *
 * @param arrivedAt when it came, by the clock
 * @param time its own time
 */
public record SeenId(long arrivedAt, long time) {
    private static final long WINDOW_MILLIS = Duration.ofHours(24).toMillis();

    /** Whether it came over a day ago, and so makes a repeat of nothing. */
    public boolean isForgotten(long now) {
        return now - arrivedAt > WINDOW_MILLIS;
    }

    /** Both the arrivals and the events' own times must be within a day, or a file of years could reuse no id. */
    boolean isRepeatedBy(SeenId next) {
        return !isForgotten(next.arrivedAt) && Math.abs(next.time - time) <= WINDOW_MILLIS;
    }

    public static SeenId of(byte[] stored) {
        ByteBuffer in = ByteBuffer.wrap(stored);
        return new SeenId(in.getLong(), in.getLong());
    }

    public byte[] bytes() {
        return ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(arrivedAt)
                .putLong(time)
                .array();
    }
}
