package dev.weft.rank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.weft.rank.query.RowCache;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RowCacheTest {
    @Test
    void threadsThatFightOverFewSlotsReadOnlyWholeRowsOfTheirOwnKey() {
        AtomicInteger misses = new AtomicInteger();
        RowCache cache = new RowCache(64, 2, 2, 0.01, (user, relation, out, at) -> {
            misses.incrementAndGet();
            Arrays.fill(out, at, at + 64, 10 * user + relation);
        });

        long torn = IntStream.range(0, 400_000)
                .parallel()
                .filter(read -> {
                    float[] row = new float[64];
                    int user = read / 3 % 5;
                    int relation = read / 15 % 2 - 1;
                    cache.read(user, relation, row, 0);
                    return IntStream.range(0, row.length).anyMatch(at -> row[at] != 10 * user + relation);
                })
                .count();

        assertThat(torn).isZero();
        assertThat(misses.get()).isLessThan(300_000);
    }

    @Test
    void aCacheOfSeveralPagesKeepsRowsOnEach() {
        int width = 1000;
        AtomicInteger misses = new AtomicInteger();
        RowCache cache = new RowCache(width, 2000, 10, 0.5, (user, relation, out, at) -> {
            misses.incrementAndGet();
            Arrays.fill(out, at, at + width, user);
        });
        float[] row = new float[width];

        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(1))
                .atMost(Duration.ofMinutes(1))
                .until(() -> {
                    misses.set(0);
                    for (int user = 0; user < 2000; user++) {
                        cache.read(user, user % 9, row, 0);
                        assertThat(new float[] {row[0], row[width - 1]}).containsOnly((float) user);
                    }
                    return misses.get() == 0;
                });
    }
}
