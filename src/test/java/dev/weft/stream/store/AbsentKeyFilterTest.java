package dev.weft.stream.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.stream.topology.TestPartitions;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.junit.jupiter.api.Test;

class AbsentKeyFilterTest {
    private static final byte[] VALUE = {1};

    @Test
    void noStoredKeyIsEverCalledAbsentWhileFiltersFillAndGrow() {
        PartitionStore store = new PartitionStore(
                TestPartitions.store(new MockProcessorContext<>(), Serdes.Bytes(), Serdes.ByteArray()));
        int restored = 40_000;
        IntStream.range(0, restored).forEach(number -> store.put(key(number), VALUE));
        AbsentKeyFilter absences = new AbsentKeyFilter(store);
        Random random = new Random(1);

        int spared = 0;
        for (int next = restored; next < 4 * restored; next++) {
            spared += absences.isAbsent(key(next)) ? 1 : 0;
            store.put(key(next), VALUE);
            absences.noteWritten(key(next));
            assertThat(absences.isAbsent(key(random.nextInt(next + 1)))).isFalse();
        }

        assertThat(spared).isGreaterThan(3 * restored * 9 / 10);
    }

    /** New keys fall on both sides of a scan that is under way. */
    private static byte[] key(int number) {
        return StoreKey.about(StoreKey.PRESENT, Integer.toHexString(Integer.reverse(number)));
    }
}
