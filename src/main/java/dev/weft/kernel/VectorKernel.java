package dev.weft.kernel;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The training loops on the Vector API.
 *
 * <p>Each loop walks a row's columns in up to three strides: pairs of the machine's widest vectors, then single vectors
 * of at most eight floats, then scalars. Rank 64 needs only the first, and rank 8 only the second.
 */
final class VectorKernel implements Kernel {
    private static final VectorSpecies<Float> WIDE = FloatVector.SPECIES_PREFERRED;
    private static final VectorSpecies<Float> NARROW = WIDE.length() > WIDTH_UNIT ? FloatVector.SPECIES_256 : WIDE;
    private static final int LANES = WIDE.length();
    private static final int PAIR = 2 * LANES;

    /** Four rows of two vectors are eight independent sums: enough to keep both multiply-add units busy. */
    private static final int TILE_ROWS = 4;

    /** How many rows of B all tiles share before moving on. At rank 64 they fill half of a 32 KiB cache. */
    private static final int DEPTH = 64;

    @Override
    public String name() {
        return "SIMD (" + WIDE.vectorBitSize() + "-bit)";
    }

    @Override
    public void multiplyAdd(Matrix a, Matrix b, Matrix c) {
        Matrix.checkProduct(a, b, c);
        for (int from = 0; from < a.columns; from += DEPTH) {
            int to = Math.min(from + DEPTH, a.columns);
            int row = 0;
            for (; row + TILE_ROWS <= a.rows; row += TILE_ROWS) {
                int column = 0;
                for (; column + PAIR <= c.columns; column += PAIR) {
                    wideTile(a, b, c, row, column, from, to);
                }
                for (; column + NARROW.length() <= c.columns; column += NARROW.length()) {
                    narrowTile(a, b, c, row, column, from, to);
                }
                if (column < c.columns) {
                    edge(a, b, c, row, row + TILE_ROWS, column, from, to);
                }
            }
            edge(a, b, c, row, a.rows, 0, from, to);
        }
    }

    private static void wideTile(Matrix a, Matrix b, Matrix c, int row, int column, int from, int to) {
        FloatVector zero = FloatVector.zero(WIDE);
        FloatVector left0 = zero, left1 = zero, left2 = zero, left3 = zero;
        FloatVector right0 = zero, right1 = zero, right2 = zero, right3 = zero;
        float[] as = a.data, bs = b.data;
        int down = a.rowStep, aNext = a.columnStep, bNext = b.rowStep;
        int aAt = a.index(row, from), bAt = b.index(from, column);
        for (int p = from; p < to; p++, aAt += aNext, bAt += bNext) {
            FloatVector left = FloatVector.fromArray(WIDE, bs, bAt);
            FloatVector right = FloatVector.fromArray(WIDE, bs, bAt + LANES);
            FloatVector a0 = FloatVector.broadcast(WIDE, as[aAt]);
            left0 = a0.fma(left, left0);
            right0 = a0.fma(right, right0);
            FloatVector a1 = FloatVector.broadcast(WIDE, as[aAt + down]);
            left1 = a1.fma(left, left1);
            right1 = a1.fma(right, right1);
            FloatVector a2 = FloatVector.broadcast(WIDE, as[aAt + 2 * down]);
            left2 = a2.fma(left, left2);
            right2 = a2.fma(right, right2);
            FloatVector a3 = FloatVector.broadcast(WIDE, as[aAt + 3 * down]);
            left3 = a3.fma(left, left3);
            right3 = a3.fma(right, right3);
        }
        // Written out: a helper that the JIT declined to inline would box every sum in the loop above.
        float[] cs = c.data;
        int c0 = c.index(row, column), c1 = c0 + c.rowStep, c2 = c1 + c.rowStep, c3 = c2 + c.rowStep;
        left0.add(FloatVector.fromArray(WIDE, cs, c0)).intoArray(cs, c0);
        left1.add(FloatVector.fromArray(WIDE, cs, c1)).intoArray(cs, c1);
        left2.add(FloatVector.fromArray(WIDE, cs, c2)).intoArray(cs, c2);
        left3.add(FloatVector.fromArray(WIDE, cs, c3)).intoArray(cs, c3);
        right0.add(FloatVector.fromArray(WIDE, cs, c0 + LANES)).intoArray(cs, c0 + LANES);
        right1.add(FloatVector.fromArray(WIDE, cs, c1 + LANES)).intoArray(cs, c1 + LANES);
        right2.add(FloatVector.fromArray(WIDE, cs, c2 + LANES)).intoArray(cs, c2 + LANES);
        right3.add(FloatVector.fromArray(WIDE, cs, c3 + LANES)).intoArray(cs, c3 + LANES);
    }

    private static void narrowTile(Matrix a, Matrix b, Matrix c, int row, int column, int from, int to) {
        FloatVector zero = FloatVector.zero(NARROW);
        FloatVector sum0 = zero, sum1 = zero, sum2 = zero, sum3 = zero;
        float[] as = a.data, bs = b.data;
        int down = a.rowStep, aNext = a.columnStep, bNext = b.rowStep;
        int aAt = a.index(row, from), bAt = b.index(from, column);
        for (int p = from; p < to; p++, aAt += aNext, bAt += bNext) {
            FloatVector values = FloatVector.fromArray(NARROW, bs, bAt);
            sum0 = FloatVector.broadcast(NARROW, as[aAt]).fma(values, sum0);
            sum1 = FloatVector.broadcast(NARROW, as[aAt + down]).fma(values, sum1);
            sum2 = FloatVector.broadcast(NARROW, as[aAt + 2 * down]).fma(values, sum2);
            sum3 = FloatVector.broadcast(NARROW, as[aAt + 3 * down]).fma(values, sum3);
        }
        float[] cs = c.data;
        int c0 = c.index(row, column), c1 = c0 + c.rowStep, c2 = c1 + c.rowStep, c3 = c2 + c.rowStep;
        sum0.add(FloatVector.fromArray(NARROW, cs, c0)).intoArray(cs, c0);
        sum1.add(FloatVector.fromArray(NARROW, cs, c1)).intoArray(cs, c1);
        sum2.add(FloatVector.fromArray(NARROW, cs, c2)).intoArray(cs, c2);
        sum3.add(FloatVector.fromArray(NARROW, cs, c3)).intoArray(cs, c3);
    }

    /** The part of C that no whole tile covers. */
    private static void edge(Matrix a, Matrix b, Matrix c, int firstRow, int endRow, int column, int from, int to) {
        for (int row = firstRow; row < endRow; row++) {
            for (int p = from; p < to; p++) {
                ScalarKernel.addScaled(
                        a.get(row, p), b.data, b.index(p, column), c.data, c.index(row, column), c.columns - column);
            }
        }
    }

    @Override
    public void gatherAdd(int[] index, float[] weights, int from, int to, Matrix source, Matrix out, int row) {
        float[] sources = source.data, sums = out.data;
        int step = source.rowStep, at = out.index(row, 0), column = 0;
        for (; column + PAIR <= out.columns; column += PAIR) {
            FloatVector left = FloatVector.fromArray(WIDE, sums, at + column);
            FloatVector right = FloatVector.fromArray(WIDE, sums, at + column + LANES);
            for (int p = from; p < to; p++) {
                FloatVector weight = FloatVector.broadcast(WIDE, weights[p]);
                int start = source.offset + index[p] * step + column;
                left = weight.fma(FloatVector.fromArray(WIDE, sources, start), left);
                right = weight.fma(FloatVector.fromArray(WIDE, sources, start + LANES), right);
            }
            left.intoArray(sums, at + column);
            right.intoArray(sums, at + column + LANES);
        }
        for (; column + NARROW.length() <= out.columns; column += NARROW.length()) {
            FloatVector sum = FloatVector.fromArray(NARROW, sums, at + column);
            for (int p = from; p < to; p++) {
                int start = source.offset + index[p] * step + column;
                sum = FloatVector.broadcast(NARROW, weights[p]).fma(FloatVector.fromArray(NARROW, sources, start), sum);
            }
            sum.intoArray(sums, at + column);
        }
        for (int p = from; column < out.columns && p < to; p++) {
            ScalarKernel.addScaled(
                    weights[p], sources, source.index(index[p], column), sums, at + column, out.columns - column);
        }
    }

    @Override
    public void gatherDots(int[] index, float[] dots, int from, int to, Matrix source, Matrix fixed, int row) {
        float[] sources = source.data, xs = fixed.data;
        int at = fixed.index(row, 0), vectorEnd = NARROW.loopBound(fixed.columns);
        for (int p = from; p < to; p++) {
            int start = source.offset + index[p] * source.rowStep;
            FloatVector sum = FloatVector.zero(NARROW);
            for (int column = 0; column < vectorEnd; column += NARROW.length()) {
                sum = FloatVector.fromArray(NARROW, sources, start + column)
                        .fma(FloatVector.fromArray(NARROW, xs, at + column), sum);
            }
            // reduceLanes may add in any order, and so give other bits once the JIT has compiled it.
            float dot = (sum.lane(0) + sum.lane(1)) + (sum.lane(2) + sum.lane(3));
            if (NARROW.length() == WIDTH_UNIT) {
                dot += (sum.lane(4) + sum.lane(5)) + (sum.lane(6) + sum.lane(7));
            }
            dots[p] = dot + ScalarKernel.dot(sources, start + vectorEnd, xs, at + vectorEnd, fixed.columns - vectorEnd);
        }
    }
}
