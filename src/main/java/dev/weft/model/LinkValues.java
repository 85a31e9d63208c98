package dev.weft.model;

import dev.weft.kernel.Matrix;
import dev.weft.model.graph.DecayTable;
import dev.weft.nort.SparseTensor;

/** How hyperparameters turn links into tensor values. Training and fold-in both go through here, so they cannot differ. */
public final class LinkValues {
    /** Past this many doublings of its weight, a link counts no more. */
    private static final double MAX_DOUBLINGS = 4;

    private static final double LN_2 = Math.log(2);

    private final Hyperparameters hyperparameters;
    private final DecayTable decay;

    public LinkValues(Hyperparameters hyperparameters) {
        this.hyperparameters = hyperparameters;
        decay = new DecayTable(hyperparameters.halfLife());
    }

    /** sqrt(min(log2(1 + decayed weight), 4)); a weight of 0 or less is an observed zero. */
    public float value(float weight, int lastAge) {
        if (weight <= 0) {
            return 0;
        }
        return (float) Math.sqrt(Math.min(Math.log(1.0 + weight * decay.at(lastAge)) / LN_2, MAX_DOUBLINGS));
    }

    /** A cell takes the larger of its own value and a share of the value of the cell that runs the other way. */
    public float mirrored(float own, float reverse) {
        return Math.max(own, (float) hyperparameters.mirror() * reverse);
    }

    /** Under the {@code values} objective a cell's value is its weight, within what the solver can take. */
    public static double rating(float weight) {
        return Math.max(-SparseTensor.MAX_VALUE, Math.min(SparseTensor.MAX_VALUE, weight));
    }

    /** The factor on a row or a column whose values add up to {@code sum}. */
    public float scale(float sum) {
        return (float) Math.pow(1 + sum, -hyperparameters.degreeScaling());
    }

    /** The factor on a target's score: it undoes the column's scale, and applies the hyperparameters' popularity. */
    public float boost(float columnSum) {
        return (float) Math.pow(1 + columnSum, hyperparameters.degreeScaling() + hyperparameters.popularity());
    }

    /** Each user's {@link #boost}. */
    public float[] boosts(DegreeSums sums) {
        return Matrix.floats((int) sums.columns().length(), user -> boost(sums.column(user)));
    }
}
