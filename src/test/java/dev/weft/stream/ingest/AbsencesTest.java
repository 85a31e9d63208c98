package dev.weft.stream.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.junit.jupiter.api.Test;

class AbsencesTest {
    private static final byte[] VALUE = {1};

    @Test
    void noStoredKeyIsEverCalledAbsentWhileFiltersFillAndGrow() {
        Store store = new Store(Partitions.store(new MockProcessorContext<>(), Serdes.Bytes(), Serdes.ByteArray()));
        int restored = 40_000;
        IntStream.range(0, restored).forEach(number -> store.put(key(number), VALUE));
        Absences absences = new Absences(store);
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
        return Key.about(Key.PRESENT, Integer.toHexString(Integer.reverse(number)));
    }
}
