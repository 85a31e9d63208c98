package dev.weft.rank.factor;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.factor.Factors;
import java.util.stream.IntStream;

/** The cosines between one user's rows of the factors and those of some targets. */
public final class RowCosines {
    private static final Kernel KERNEL = Kernel.best();

    private final int[] all;
    private final Matrix sources;
    private final Matrix targets;
    private final Factors factors;
    private final float[] sourceLengths;
    private final float[] targetLengths;

    /** Users whom the factors do not know have rows of zeros. */
    public RowCosines(FactorIndex index, int[] users) {
        factors = index.factors;
        all = IntStream.range(0, users.length).toArray();
        sources = Matrix.zeros(users.length, index.firstKept.length);
        targets = Matrix.zeros(users.length, index.secondKept.length);
        for (int row = 0; row < users.length; row++) {
            if (users[row] < index.model.trainedUsers()) {
                factors.readSource(users[row], sources.data(), row * sources.columns());
                factors.readTarget(users[row], targets.data(), row * targets.columns());
            }
        }
        sourceLengths = normalize(sources);
        targetLengths = normalize(targets);
    }

    /** How like each is to a source with this row of U₁, in whom they link to. */
    public float[] asSources(Matrix row) {
        return cosines(sources, row.times(1));
    }

    /** How like each is to one of the model's users, in who links to them. */
    public float[] asTargets(int user) {
        Matrix row = Matrix.zeros(1, targets.columns());
        factors.readTarget(user, row.data(), 0);
        return cosines(targets, row);
    }

    /** How like each is to those who link to one of the model's users in the relation. */
    public float[] asSourcesOf(int user, int relation) {
        Matrix row = Matrix.zeros(1, sources.columns());
        factors.readInbound(user, relation, row.data(), 0);
        return cosines(sources, row);
    }

    /** For each, the weighted sum of its cosines with all the others, in whom they link to. */
    public float[] amongSources(float[] weights) {
        return among(sources, sourceLengths, weights);
    }

    /** The same in who links to them. */
    public float[] amongTargets(float[] weights) {
        return among(targets, targetLengths, weights);
    }

    /** The lengths of their rows of U₁, which say how much of each the factorization explains. */
    public float[] sourceLengths() {
        return sourceLengths;
    }

    /** Likewise of U₂. */
    public float[] targetLengths() {
        return targetLengths;
    }

    private float[] among(Matrix rows, float[] lengths, float[] weights) {
        Matrix centre = Matrix.zeros(1, rows.columns());
        KERNEL.gatherAdd(all, weights, 0, all.length, rows, centre, 0);
        float[] sums = dots(rows, centre);
        for (int row = 0; row < sums.length; row++) {
            sums[row] -= lengths[row] > 0 ? weights[row] : 0;
        }
        return sums;
    }

    /** Overwrites {@code one}. */
    private float[] cosines(Matrix rows, Matrix one) {
        normalize(one);
        return dots(rows, one);
    }

    private float[] dots(Matrix rows, Matrix one) {
        float[] dots = new float[all.length];
        KERNEL.gatherDots(all, dots, 0, all.length, rows, one, 0);
        return dots;
    }

    /** Returns the lengths that the rows had. */
    private static float[] normalize(Matrix rows) {
        float[] lengths = new float[rows.rows()];
        int[] only = {0};
        float[] squares = {0};
        for (int row = 0; row < rows.rows(); row++) {
            only[0] = row;
            KERNEL.gatherDots(only, squares, 0, 1, rows, rows, row);
            lengths[row] = squares[0] < Float.MIN_NORMAL ? 0 : (float) Math.sqrt(squares[0]);
            float scale = lengths[row] == 0 ? 0 : 1 / lengths[row];
            float[] values = rows.data();
            for (int at = row * rows.columns(); at < (row + 1) * rows.columns(); at++) {
                values[at] *= scale;
            }
        }
        return lengths;
    }
}
