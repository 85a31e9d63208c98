package dev.weft.stream.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.stream.topology.TestPartitions;
import java.time.Duration;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.junit.jupiter.api.Test;

class EmptyRangeCacheTest {
    private static final byte[] VALUE = {1};
    private static final long SLOW = Duration.ofSeconds(1).toNanos();

    private final PartitionStore store =
            new PartitionStore(TestPartitions.store(new MockProcessorContext<>(), Serdes.Bytes(), Serdes.ByteArray()));
    private final EmptyRangeCache gaps = new EmptyRangeCache(store);

    @Test
    void oneSlowScanSparesAllOthersUpToTheNextKey() {
        store.put(key(900), VALUE);

        gaps.noteFruitless(key(100), SLOW);

        assertThat(IntStream.range(100, 899)).allMatch(from -> gaps.cover(key(from), key(from + 1)));
        assertThat(gaps.cover(key(899), key(900))).isFalse();
        assertThat(gaps.cover(key(99), key(100))).isFalse();
    }

    @Test
    void noRangeWithAKeyIsEverCovered() {
        Random random = new Random(1);
        int covered = 0;
        for (int step = 0; step < 50_000; step++) {
            int at = random.nextInt(300);
            switch (random.nextInt(12)) {
                case 0 -> {
                    store.put(key(at), VALUE);
                    gaps.noteWritten(key(at));
                }
                case 1, 2 -> gaps.noteFruitless(key(at), SLOW);
                default -> store.put(key(at), null);
            }
            int from = random.nextInt(300);
            int to = from + random.nextInt(6);
            if (gaps.cover(key(from), key(to))) {
                covered++;
                assertThat(store.first(1, key(from), key(to))).isEmpty();
            }
        }
        assertThat(covered).isGreaterThan(10_000);
    }

    private static byte[] key(int number) {
        return StoreKey.about(StoreKey.PRESENT, String.format(Locale.ROOT, "%03d", number));
    }
}
