package dev.weft.stream.store;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.kafka.streams.KeyValue;

/**
 * Remembers stretches of a store that hold no key. Only the stream thread uses this.
 *
 * <p>Kafka Streams does not tell RocksDB where a range ends, so a scan of an empty one steps over every deleted key up
 * to the next that is left. When many neighbours lose their entries at once, each would pass all the others' again.
 */
final class EmptyRangeCache {
    /** To measure a gap can take milliseconds, so it is done once for each such time that fruitless scans took. */
    private static final long PATIENCE_NANOS = Duration.ofMillis(10).toNanos();

    private static final int MOST = 256;

    private final PartitionStore store;

    /** From each gap's first key to the key just past it. No two overlap. */
    private final NavigableMap<byte[], byte[]> ends = new TreeMap<>(Arrays::compareUnsigned);

    private long wastedNanos;

    EmptyRangeCache(PartitionStore store) {
        this.store = store;
    }

    /** True only if the store has no key from {@code from} to {@code to}. */
    boolean cover(byte[] from, byte[] to) {
        Map.Entry<byte[], byte[]> gap = ends.floorEntry(from);
        return gap != null && Arrays.compareUnsigned(to, gap.getValue()) < 0;
    }

    /** A scan that began at {@code from} took this long to find nothing. */
    void noteFruitless(byte[] from, long nanos) {
        wastedNanos += nanos;
        if (wastedNanos < PATIENCE_NANOS) {
            return;
        }
        wastedNanos = 0;
        List<KeyValue<byte[], byte[]>> next = store.first(1, from, PartitionStore.PAST_EVERY_KEY);
        byte[] end = next.isEmpty() ? PartitionStore.PAST_EVERY_KEY : next.get(0).key;
        byte[] start = cover(from, from) ? ends.floorKey(from) : from;
        ends.subMap(start, end).clear();
        add(start, end);
    }

    void noteWritten(byte[] key) {
        if (cover(key, key)) {
            byte[] end = ends.put(ends.floorKey(key), key);
            add(PartitionStore.after(key), end);
        }
    }

    private void add(byte[] start, byte[] end) {
        if (ends.size() >= MOST) {
            ends.clear();
        }
        if (Arrays.compareUnsigned(start, end) < 0) {
            ends.put(start, end);
        }
    }
}
