package dev.weft.rank.blend;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.BlendWeights;
import dev.weft.model.array.ScoredUsers;
import dev.weft.model.array.TopK;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Scores candidates by a {@link BlendWeights}'s weights for one relation. */
public final class BlendScorer {
    /** How many features a candidate has. */
    public static final int FEATURES = Feature.COUNT;

    /** The weights of a model that was not tuned: linear, and the same for every relation. */
    public static final BlendWeights UNTUNED =
            linear(Matrix.floats(FEATURES, at -> Feature.values()[at].defaultWeight));

    /** Weights that order candidates as the factorization does. */
    public static final BlendWeights FACTORS_ALONE =
            linear(Matrix.floats(FEATURES, at -> at == Feature.FACTOR_SHARE.ordinal() ? 4 : 0));

    private static final Kernel KERNEL = Kernel.best();

    private final Matrix hidden;
    private final Matrix output;
    private final Matrix linear;
    private final float[] biases;

    /** Null weights, or those of another release's features, give way to the untuned ones. */
    public BlendScorer(@Nullable BlendWeights weights, String relation) {
        boolean usable = weights != null
                && weights.featureSet() == Feature.SET
                && weights.common().length == weights.output().length + FEATURES;
        BlendWeights blend = weights != null && usable ? weights : UNTUNED;
        int units = blend.output().length;
        biases = blend.byRelation().getOrDefault(relation, blend.common());
        hidden = Matrix.wrap(blend.hidden(), FEATURES, units);
        output = Matrix.wrap(blend.output(), 1, units);
        linear = Matrix.wrap(Matrix.floats(FEATURES, at -> biases[units + at]), 1, FEATURES);
    }

    private static BlendWeights linear(float[] weights) {
        return new BlendWeights(Feature.SET, new float[0], new float[0], weights, Map.of());
    }

    /** A score for each row of features. */
    public float[] scores(Matrix features) {
        int rows = features.rows();
        int units = hidden.columns();
        Matrix activations = Matrix.zeros(rows, units);
        KERNEL.multiplyAdd(features, hidden, activations);
        float[] values = activations.data();
        for (int row = 0; row < rows; row++) {
            for (int unit = 0; unit < units; unit++) {
                float sum = values[row * units + unit] + biases[unit];
                values[row * units + unit] = 0.5f * (sum + Math.abs(sum)); // relu, with no branch to mispredict
            }
        }
        int[] all = IntStream.range(0, rows).toArray();
        float[] scores = new float[rows];
        float[] bypass = new float[rows];
        KERNEL.gatherDots(all, scores, 0, rows, activations, output, 0);
        KERNEL.gatherDots(all, bypass, 0, rows, features, linear, 0);
        for (int row = 0; row < rows; row++) {
            scores[row] += bypass[row];
        }
        return scores;
    }

    public ScoredUsers rank(CandidateSet candidates, int count) {
        float[] scores = scores(candidates.features());
        TopK best = new TopK(Math.min(count, scores.length));
        for (int row = 0; row < scores.length; row++) {
            best.offer(candidates.targets()[row], scores[row]);
        }
        return best.ranked();
    }
}
