package dev.weft.rank.query;

import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Keeps rows of floats that are costly to work out from a mapped model, by user and relation. The same few targets are
 * candidates for most queries. Each key has one slot in a few large arrays, so there are no objects to collect, and a
 * reader takes no lock: it checks that the slot's stamp did not change while it copied. Safe for many threads.
 */
public final class RowCache {
    /** A model that gets few queries never allocates its cache. */
    private static final int READS_BEFORE_ALLOCATING = 20_000;

    // A stamp is a count of writes, above the key plus one; or that count alone while the slot is being written.
    private static final int KEY_BITS = 49;
    private static final long KEY = (1L << KEY_BITS) - 1;

    /**
     * A little under 32 MiB. No thread can be paused while it clears an array, so one for all rows would hold up a
     * collection, and with it every query. Arrays of this size fill whole regions of the heap, and are never copied.
     */
    private static final int PAGE_FLOATS = (8 << 20) - 16;

    private final int width;
    private final int slotsPerPage;
    private final int slots;
    private final int users;
    private final Source source;
    private final AtomicInteger reads = new AtomicInteger();
    private volatile @Nullable Slots kept;

    /** Works out a row. */
    @FunctionalInterface
    public interface Source {
        void read(int user, int relation, float[] out, int at);
    }

    @SuppressWarnings("ArrayRecordComponent")
    private record Slots(AtomicLongArray stamps, float[][] pages) {}

    /**
     * It takes at most this share of the heap. Where that holds a row for each user in so many relations, counted from
     * {@link LinkGraph#ANY}, no two of those share a slot.
     */
    public RowCache(int width, int users, int relations, double heapShare, Source source) {
        this.width = width;
        this.users = users;
        this.source = source;
        slotsPerPage = PAGE_FLOATS / width;
        double bytes = heapShare * Math.min(Runtime.getRuntime().maxMemory(), 4L << 30);
        slots = (int) Math.max(1, Math.min((long) users * relations, (long)
                (bytes / (Long.BYTES + (long) Float.BYTES * width))));
    }

    /** The relation may be {@link LinkGraph#ANY}. */
    public void read(int user, int relation, float[] out, int at) {
        Slots all = kept;
        if (all == null) {
            if (reads.incrementAndGet() == READS_BEFORE_ALLOCATING) {
                allocateWithoutWaiting();
            }
            source.read(user, relation, out, at);
            return;
        }
        long key = (((relation + 1L) << Integer.SIZE) | user) + 1;
        int slot = (int) (((relation + 1L) * users + user) % slots);
        float[] page = all.pages[slot / slotsPerPage];
        int start = slot % slotsPerPage * width;
        long stamp = all.stamps.getAcquire(slot);
        if ((stamp & KEY) == key) {
            System.arraycopy(page, start, out, at, width);
            VarHandle.acquireFence();
            if (all.stamps.getPlain(slot) == stamp) {
                return;
            }
        }
        source.read(user, relation, out, at);
        long writing = (((stamp >>> KEY_BITS) + 1) << KEY_BITS) | Long.MIN_VALUE;
        boolean isFree = stamp == 0 || (stamp & KEY) != 0;
        if (isFree && all.stamps.compareAndSet(slot, stamp, writing)) {
            System.arraycopy(out, at, page, start, width);
            all.stamps.setRelease(slot, writing | key);
        }
    }

    /** Fresh memory can take half a second to clear, and no query should wait for more than a megabyte of it. */
    private void allocateWithoutWaiting() {
        if ((long) slots * width <= PAGE_FLOATS / 32) {
            kept = allocate();
            return;
        }
        Thread thread = new Thread(
                () -> {
                    try {
                        kept = allocate();
                    } catch (OutOfMemoryError noRoom) {
                        // Rows go on being worked out at each read.
                    }
                },
                "weft-row-cache");
        thread.setDaemon(true);
        thread.start();
    }

    private Slots allocate() {
        float[][] pages = new float[(slots - 1) / slotsPerPage + 1][];
        Arrays.setAll(pages, page -> new float[Math.min(slotsPerPage, slots - page * slotsPerPage) * width]);
        return new Slots(new AtomicLongArray(slots), pages);
    }
}
