package dev.weft.nort;

import dev.weft.kernel.Matrix;
import dev.weft.kernel.TallProducts;
import java.util.BitSet;
import java.util.SplittableRandom;

/**
 * Makes the columns of a tall matrix orthonormal, keeping the span of each leading set of them.
 *
 * <p>This is Cholesky QR: Y ← Y·R⁻¹ with RᵀR = YᵀY, which costs two tall products. It squares the condition number, so
 * it is repeated until a pass starts from well-separated columns. A column that holds nothing of its own is drawn again
 * at random, so the basis keeps its full width and a rank that was shrunk away can come back.
 */
final class Orthonormalizer {
    /** A pivot is the squared sine of the angle between a column and those before it. From this, one pass is exact. */
    private static final double SOUND_PIVOT = 0.05;

    /** Under this, a pivot is lost in the rounding of a single-precision Gram matrix. */
    private static final double LOST_PIVOT = 1e-5;

    /** A column may take this many passes to come clear of the others before it is drawn again. */
    private static final int PATIENCE = 2;

    private static final int MAX_PASSES = 16;

    private final TallProducts products;
    private final SplittableRandom random;

    Orthonormalizer(TallProducts products, long seed) {
        this.products = products;
        this.random = new SplittableRandom(seed);
    }

    /** Overwrites the first {@code count} columns, at most as many as there are rows, and zeroes the rest. */
    void orthonormalize(Matrix y, int count) {
        for (int pass = 0; pass < MAX_PASSES; pass++) {
            Matrix gram = products.gram(y, y);
            double[] pivots = new double[count];
            products.assign(y, y, inverseCholesky(gram, pivots));
            boolean sound = true;
            BitSet lost = new BitSet();
            for (int column = 0; column < count; column++) {
                sound &= pivots[column] >= SOUND_PIVOT;
                if (gram.get(column, column) < Float.MIN_NORMAL || (pass >= PATIENCE && pivots[column] < LOST_PIVOT)) {
                    lost.set(column);
                }
            }
            draw(y, lost.stream().toArray());
            if (sound) {
                return;
            }
        }
        throw new DivergedException("its basis is no longer finite");
    }

    /**
     * R⁻¹, by Gram-Schmidt on the unit vectors under the inner product that {@code gram} defines. EJML's Cholesky gives
     * up at the first lost pivot; here that column is only left out of the later ones' projections.
     */
    private static Matrix inverseCholesky(Matrix gram, double[] pivots) {
        int count = pivots.length;
        double[][] columns = new double[count][];
        Matrix inverse = Matrix.zeros(gram.rows(), gram.columns());
        for (int j = 0; j < count; j++) {
            double squaredNorm = gram.get(j, j);
            if (squaredNorm < Float.MIN_NORMAL) {
                continue;
            }
            double[] column = new double[j + 1];
            column[j] = 1;
            double remaining = squaredNorm;
            for (int earlier = 0; earlier < j; earlier++) {
                if (pivots[earlier] >= LOST_PIVOT) {
                    double overlap = 0;
                    for (int i = 0; i <= earlier; i++) {
                        overlap += columns[earlier][i] * gram.get(j, i);
                    }
                    for (int i = 0; i <= earlier; i++) {
                        column[i] -= overlap * columns[earlier][i];
                    }
                    remaining -= overlap * overlap;
                }
            }
            pivots[j] = remaining / squaredNorm;
            double length = Math.sqrt(Math.max(remaining, LOST_PIVOT * squaredNorm));
            for (int i = 0; i <= j; i++) {
                column[i] /= length;
                inverse.set(i, j, (float) column[i]);
            }
            columns[j] = column;
        }
        return inverse;
    }

    private void draw(Matrix y, int[] columns) {
        for (int row = 0; columns.length > 0 && row < y.rows(); row++) {
            for (int column : columns) {
                y.set(row, column, random.nextFloat() - 0.5f);
            }
        }
    }
}
