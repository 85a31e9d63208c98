package dev.weft.kernel;

import static dev.weft.kernel.VectorKernel.LANES;
import static dev.weft.kernel.VectorKernel.SPECIES;

import jdk.incubator.vector.FloatVector;

/**
 * {@link VectorKernel}'s sparse loops for rows of {@link Kernel#NARROW_WIDTH} floats. As in {@link NarrowProducts}, a row
 * is read as a whole vector with whatever follows it. Where nothing follows, a scalar loop takes over.
 */
final class NarrowGathers {
    private static final int WIDTH = Kernel.NARROW_WIDTH;

    /** 1 in the lanes that hold the row, and 0 in the rest. */
    private static final float[] ROW_LANES = Matrix.floats(LANES, lane -> lane < WIDTH ? 1 : 0);

    private static final ThreadLocal<float[]> SCRATCH =
            ThreadLocal.withInitial(() -> new float[Math.max(LANES, WIDTH)]);

    private NarrowGathers() {}

    static void add(int[] index, float[] weights, int from, int to, Matrix source, Matrix out, int row) {
        float[] xs = source.data, sums = out.data, scratch = SCRATCH.get();
        int first = source.offset, step = source.rowStep, at = out.index(row, 0), last = lastVector(xs);
        if (last >= 0) {
            sumVectors(index, weights, from, to, source, scratch);
            addRow(1, scratch, 0, sums, at);
        }
        for (int p = from; source.index(source.rows - 1, 0) > last && p < to; p++) {
            if (first + index[p] * step > last) {
                addRow(weights[p], xs, first + index[p] * step, sums, at);
            }
        }
    }

    /** Leaves out the rows that are too near the end. With a branch around the sum, the JIT would box it. */
    private static void sumVectors(int[] index, float[] weights, int from, int to, Matrix source, float[] out) {
        float[] xs = source.data;
        int first = source.offset, step = source.rowStep, last = lastVector(xs);
        FloatVector sum = FloatVector.zero(SPECIES);
        for (int p = from; p < to; p++) {
            int x = first + index[p] * step;
            float weight = x <= last ? weights[p] : 0;
            sum = FloatVector.broadcast(SPECIES, weight)
                    .fma(FloatVector.fromArray(SPECIES, xs, Math.min(x, last)), sum);
        }
        sum.intoArray(out, 0);
    }

    /** A vector also writes back the next row unchanged, so it is used only where that row is {@code out}'s too. */
    static void scatter(int[] index, float[] weights, int from, int to, Matrix source, int row, Matrix out) {
        float[] xs = source.data, ys = out.data;
        int first = out.offset, step = out.rowStep, at = source.index(row, 0);
        if (step != WIDTH || at > lastVector(xs)) {
            for (int p = from; p < to; p++) {
                addRow(weights[p], xs, at, ys, first + index[p] * step);
            }
            return;
        }
        int lastWhole = out.rows - LANES / WIDTH;
        FloatVector x = FloatVector.fromArray(SPECIES, xs, at).mul(FloatVector.fromArray(SPECIES, ROW_LANES, 0));
        for (int p = from; p < to; p++) {
            int y = first + index[p] * WIDTH;
            if (index[p] <= lastWhole) {
                FloatVector.broadcast(SPECIES, weights[p])
                        .fma(x, FloatVector.fromArray(SPECIES, ys, y))
                        .intoArray(ys, y);
            } else {
                addRow(weights[p], xs, at, ys, y);
            }
        }
    }

    /** The last place at which a row can be read as a vector. It is negative if a vector is shorter than a row. */
    private static int lastVector(float[] data) {
        return LANES < WIDTH ? -1 : data.length - LANES;
    }

    private static void addRow(float weight, float[] xs, int x, float[] ys, int y) {
        ys[y] = Math.fma(weight, xs[x], ys[y]);
        ys[y + 1] = Math.fma(weight, xs[x + 1], ys[y + 1]);
        ys[y + 2] = Math.fma(weight, xs[x + 2], ys[y + 2]);
        ys[y + 3] = Math.fma(weight, xs[x + 3], ys[y + 3]);
        ys[y + 4] = Math.fma(weight, xs[x + 4], ys[y + 4]);
        ys[y + 5] = Math.fma(weight, xs[x + 5], ys[y + 5]);
        ys[y + 6] = Math.fma(weight, xs[x + 6], ys[y + 6]);
        ys[y + 7] = Math.fma(weight, xs[x + 7], ys[y + 7]);
    }

    static void dots(int[] index, float[] dots, int from, int to, Matrix source, Matrix fixed, int row) {
        float[] xs = source.data, ys = fixed.data;
        int first = source.offset, step = source.rowStep, at = fixed.index(row, 0);
        float y0 = ys[at], y1 = ys[at + 1], y2 = ys[at + 2], y3 = ys[at + 3];
        float y4 = ys[at + 4], y5 = ys[at + 5], y6 = ys[at + 6], y7 = ys[at + 7];
        for (int p = from; p < to; p++) {
            int x = first + index[p] * step;
            float low = Math.fma(y3, xs[x + 3], Math.fma(y2, xs[x + 2], Math.fma(y1, xs[x + 1], y0 * xs[x])));
            float high = Math.fma(y7, xs[x + 7], Math.fma(y6, xs[x + 6], Math.fma(y5, xs[x + 5], y4 * xs[x + 4])));
            dots[p] += low + high;
        }
    }
}
