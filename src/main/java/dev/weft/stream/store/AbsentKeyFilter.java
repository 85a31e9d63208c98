package dev.weft.stream.store;

import org.jspecify.annotations.Nullable;

/**
 * Tells which keys a store is sure not to hold. Most events make a new cell, and to learn that from RocksDB takes a
 * quarter of the stream thread's time, half of it in a C++ exception inside the Java binding.
 *
 * <p>The filter is filled by a scan that advances a little with each question, so a task opens at once whatever its
 * size. A filter that gets full is replaced by a larger one in the same way. Only the stream thread uses this.
 */
final class AbsentKeyFilter {
    private static final int FIRST_WORDS = 1 << 12;
    private static final int GROWTH = 4;

    /** 32 MiB, for about 30 million keys. Past that, ever more questions go on to RocksDB. */
    private static final int MAX_WORDS = 1 << 22;

    private static final int QUESTIONS_PER_SCAN = 512;
    private static final int KEYS_PER_SCAN = 8192;
    private static final byte[] FIRST_KEY = {0};

    private final PartitionStore store;

    /** Holds every key of the store. */
    private @Nullable BloomFilter complete;

    /** Holds every key before {@link #scannedTo}, and all that were written since it was made. */
    private @Nullable BloomFilter filling = new BloomFilter(FIRST_WORDS);

    private byte[] scannedTo = FIRST_KEY;
    private int questions;

    AbsentKeyFilter(PartitionStore store) {
        this.store = store;
    }

    void noteWritten(byte[] key) {
        if (complete != null) {
            complete.add(key);
        }
        if (filling != null) {
            filling.add(key);
        }
    }

    boolean isAbsent(byte[] key) {
        if (questions++ % QUESTIONS_PER_SCAN == 0) {
            advance();
        }
        return complete != null && !complete.mayHold(key);
    }

    private void advance() {
        BloomFilter newest = filling != null ? filling : complete;
        if (newest != null && newest.isFull() && newest.words() < MAX_WORDS) {
            filling = new BloomFilter(GROWTH * newest.words());
            scannedTo = FIRST_KEY;
        }
        BloomFilter next = filling;
        if (next == null) {
            return;
        }
        var entries = store.first(KEYS_PER_SCAN, scannedTo, PartitionStore.PAST_EVERY_KEY);
        entries.forEach(entry -> next.add(entry.key));
        if (entries.size() == KEYS_PER_SCAN) {
            scannedTo = PartitionStore.after(entries.get(KEYS_PER_SCAN - 1).key);
        } else {
            complete = next;
            filling = null;
        }
    }
}
