package dev.weft.model.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.weft.kernel.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PackedArrayTest {
    @Test
    void everyWidthReadsBackWhatAdjoiningWritersWrote() {
        for (int bits = 1; bits <= Long.SIZE; bits++) {
            int shift = Long.SIZE - bits;
            long[] values =
                    new Random(bits).longs(1000).map(value -> value >>> shift).toArray();
            PackedArray written = PackedArray.zeros(values.length, bits);
            PackedArray set = PackedArray.zeros(values.length, bits);
            IntStream.range(0, 200).parallel().forEach(part -> {
                try (PackedArray.Writer writer = written.writer(5L * part)) {
                    Arrays.stream(values, 5 * part, 5 * part + 5).forEach(writer::add);
                }
            });
            IntStream.range(0, values.length).forEach(at -> set.set(at, values[at]));

            assertThat(written.toLongs()).isEqualTo(values);
            assertThat(set.toLongs()).isEqualTo(values);
        }
    }

    @Test
    void placesPastFourBillionAreReachedThroughTheirOwnWords() {
        PackedArray array = new PackedArray(index -> index, 7, 1L << 40, Long.SIZE);

        assertThat(array.get(5_000_000_000L)).isEqualTo(5_000_000_007L);
    }

    @Test
    void aDictionaryFindsEveryNameAndNoOther() {
        List<String> names = IntStream.range(0, 20_000)
                .mapToObj(number -> "用\0".repeat(number % 9) + number)
                .toList();
        IdDictionary dictionary = new IdDictionary(names);

        assertThat(dictionary.all()).isEqualTo(names);
        assertThat(names.stream().mapToInt(dictionary::number))
                .isEqualTo(IntStream.range(0, names.size()).boxed().toList());
        assertThat(names).allMatch(name -> dictionary.number(name + "\0") == IdDictionary.ABSENT);
        assertThatThrownBy(() -> new IdDictionary(List.of("a", "b", "a"))).hasMessageContaining("twice");
    }

    @Test
    void quantizedRowsAreWithinHalfAStep() {
        Random random = new Random(1);
        Matrix exact = Matrix.of(20, 16, (row, column) -> row == 0 ? 0 : random.nextGaussian() / Math.pow(3, row));
        QuantizedRows rows = QuantizedRows.allocate(new Sections(), 20, 16);
        rows.write(0, exact.times(1));
        float[] read = new float[16];

        for (int row = 0; row < 20; row++) {
            rows.read(row, read, 0);
            for (int column = 0; column < 16; column++) {
                assertThat(read[column])
                        .isCloseTo(exact.get(row, column), within((float) (4 / Math.pow(3, row) / 254)));
            }
        }
    }
}
