package dev.weft.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds both kernels to sums in double, at widths on either side of every stride. */
class KernelTest {
    private static final int[] WIDTHS = {1, 3, 7, 8, 15, 16, 17, 31, 32, 33, 48, 63, 64, 65, 80, 131};

    private final Random random = new Random(1);

    static Stream<Kernel> kernels() {
        return Stream.of(new ScalarKernel(), new VectorKernel());
    }

    @Test
    void simdIsChosenWhereTheModuleIsPresent() {
        assertThat(Kernel.best().name()).startsWith("SIMD");
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void multipliesPlainAndTransposedViews(Kernel kernel) {
        for (int width : WIDTHS) {
            for (int rows : new int[] {1, 4, 8, 11, 40}) {
                for (int depth : new int[] {0, 1, 8, 64, 70}) {
                    checkProduct(kernel, strided(rows, depth), width);
                    checkProduct(kernel, strided(depth, rows).transposed(), width);
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void aNarrowProductReadsNothingPastItsArrays(Kernel kernel) {
        for (int rows : new int[] {8, 816}) {
            for (int depth : new int[] {3, 8, 24, 37}) {
                Matrix b = strided(depth, Kernel.NARROW_WIDTH).times(1);
                checkProduct(kernel, strided(rows, depth).times(1), b);
                checkProduct(kernel, strided(depth, rows).times(1).transposed(), b);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void addsWeightedRows(Kernel kernel) {
        for (int width : WIDTHS) {
            Matrix source = strided(9, width);
            Matrix out = strided(3, width);
            Matrix before = out.times(1);
            int[] index = random.ints(12, 0, 9).toArray();
            float[] weights = strided(1, 12).times(1).data();

            kernel.gatherAdd(index, weights, 2, 11, source, out, 1);

            for (int column = 0; column < width; column++) {
                double expected = before.get(1, column);
                for (int p = 2; p < 11; p++) {
                    expected += weights[p] * source.get(index[p], column);
                }
                assertThat(out.get(1, column)).isCloseTo((float) expected, within(1e-4f));
                assertThat(out.get(2, column)).isEqualTo(before.get(2, column));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void scattersAWeightedRow(Kernel kernel) {
        for (int width : WIDTHS) {
            Matrix source = strided(3, width);
            Matrix out = strided(9, width);
            int[] index = random.ints(12, 0, 9).toArray();
            float[] weights = strided(1, 12).times(1).data();
            float[] expected = out.data().clone();
            for (int p = 2; p < 11; p++) {
                for (int column = 0; column < width; column++) {
                    expected[out.index(index[p], column)] += weights[p] * source.get(1, column);
                }
            }

            kernel.scatterAdd(index, weights, 2, 11, source, 1, out);

            assertThat(out.data()).containsExactly(expected, within(1e-4f));
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void narrowRowsWithNoGapsAreSummedUpToTheEndsOfTheirArrays(Kernel kernel) {
        int[] index = {4, 0, 3, 4, 1};
        float[] weights = strided(1, index.length).times(1).data();
        Matrix rows = strided(5, Kernel.NARROW_WIDTH).times(1);
        for (int row = 0; row < rows.rows(); row++) {
            Matrix out = strided(6, Kernel.NARROW_WIDTH).times(1);
            Matrix expected = out.times(1);
            for (int p = 0; p < index.length; p++) {
                expected.rowRange(index[p], index[p] + 1).add(weights[p], rows.rowRange(row, row + 1));
                expected.rowRange(row, row + 1).add(weights[p], rows.rowRange(index[p], index[p] + 1));
            }

            kernel.scatterAdd(index, weights, 0, index.length, rows, row, out.rowRange(0, 5));
            kernel.gatherAdd(index, weights, 0, index.length, rows, out, row);

            assertThat(out.data()).containsExactly(expected.data(), within(1e-4f));
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void samplesDotProductsPastOneBatch(Kernel kernel) {
        int cells = 300;
        for (int width : WIDTHS) {
            Matrix source = strided(9, width);
            Matrix fixed = strided(3, width);
            int[] index = random.ints(cells, 0, 9).toArray();
            float[] dots = strided(1, cells).times(1).data();
            float last = dots[cells - 1];

            kernel.gatherDots(index, dots, 1, cells - 1, source, fixed, 2);

            for (int p = 1; p < cells - 1; p++) {
                double expected = source.rowRange(index[p], index[p] + 1).inner(fixed.rowRange(2, 3));
                assertThat(dots[p]).isCloseTo((float) expected, within(1e-4f));
            }
            assertThat(dots[cells - 1]).isEqualTo(last);
        }
    }

    @ParameterizedTest
    @MethodSource("kernels")
    void refusesShapesThatDoNotMatch(Kernel kernel) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> kernel.multiplyAdd(strided(2, 3), strided(4, 5), strided(2, 5)))
                .withMessage("2 × 3 times 4 × 5 is not 2 × 5");
    }

    private void checkProduct(Kernel kernel, Matrix a, int width) {
        checkProduct(kernel, a, strided(a.columns(), width));
    }

    private void checkProduct(Kernel kernel, Matrix a, Matrix b) {
        int width = b.columns();
        Matrix c = strided(a.rows(), width);
        float[] expected = c.data().clone();
        for (int row = 0; row < a.rows(); row++) {
            for (int column = 0; column < width; column++) {
                for (int p = 0; p < a.columns(); p++) {
                    expected[c.index(row, column)] += a.get(row, p) * b.get(p, column);
                }
            }
        }
        kernel.multiplyAdd(a, b, c);
        // The whole backing array, so that a write outside the view shows.
        assertThat(c.data()).containsExactly(expected, within(1e-4f));
    }

    /** A random view with an offset and gaps between its rows. */
    private Matrix strided(int rows, int columns) {
        Matrix whole = Matrix.alignedZeros(2 * rows + 1, columns + 3);
        IntStream.range(0, whole.data().length).forEach(at -> whole.data()[at] = (float) random.nextGaussian());
        return whole.everyRow(1, 2, rows).firstColumns(columns);
    }
}
