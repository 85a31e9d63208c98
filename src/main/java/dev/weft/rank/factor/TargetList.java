package dev.weft.rank.factor;

import dev.weft.kernel.Matrix;
import dev.weft.kernel.TaskPool;
import dev.weft.model.factor.SearchOrder;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A {@link SearchOrder} with its targets' rows, in chunks of floats that the SIMD kernel can score. Searches end early,
 * so the first chunks take nearly all the reads, and are kept while the cache has room. Safe for many threads.
 */
final class TargetList {
    static final int CHUNK = 64;

    /** Every list may keep this many chunks before any keeps more. */
    private static final int HEAD_CHUNKS = 64;

    private static final int MAX_KEPT_CHUNKS = 1 << 14;

    private final SearchOrder order;
    private final TargetRows rows;
    private final Cache cache;
    private final AtomicReferenceArray<@Nullable Chunk> kept;

    @SuppressWarnings("ArrayRecordComponent")
    record Chunk(int[] users, float[] boosts, Matrix rows) {}

    /** The bytes that some lists may keep between them. */
    record Cache(long capacity, AtomicLong used) {
        Cache(long capacity) {
            this(capacity, new AtomicLong());
        }
    }

    TargetList(SearchOrder order, TargetRows rows, Cache cache) {
        this.order = order;
        this.rows = rows;
        this.cache = cache;
        kept = new AtomicReferenceArray<>(Math.min(chunks(), MAX_KEPT_CHUNKS));
    }

    int size() {
        return order.size();
    }

    int chunks() {
        return TaskPool.pieces(order.size(), CHUNK);
    }

    /** No target in this chunk or a later one is as long. */
    float bound(int chunk) {
        return order.bound(chunk * CHUNK);
    }

    Chunk chunk(int number) {
        Chunk chunk = number < kept.length() ? kept.get(number) : null;
        if (chunk != null) {
            return chunk;
        }
        int size = Math.min(CHUNK, order.size() - number * CHUNK);
        chunk = new Chunk(new int[size], new float[size], rows.allocate(size));
        for (int at = 0; at < size; at++) {
            chunk.users[at] = order.user(number * CHUNK + at);
            chunk.boosts[at] = rows.read(chunk.users[at], chunk.rows.data(), at * rows.width());
        }
        long room = number < HEAD_CHUNKS ? cache.capacity : cache.capacity / 2;
        if (number < kept.length() && cache.used.get() < room && kept.compareAndSet(number, null, chunk)) {
            cache.used.addAndGet((long) Float.BYTES * size * (rows.width() + 2));
        }
        return chunk;
    }
}
