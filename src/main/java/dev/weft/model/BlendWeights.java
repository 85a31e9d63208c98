package dev.weft.model;

import java.util.Map;
import java.util.TreeMap;

/**
 * The learned weights of the default ranker, a network with one hidden layer and a linear bypass:
 *
 * <pre>score(x) = relu(x·W + b)·v + x·l</pre>
 *
 * @param featureSet the version of the features x. A release with another set ranks by its default weights until the
 *     next tuning run.
 * @param hidden W, row-major: features × units
 * @param output v, one for each unit
 * @param common b, then l
 * @param byRelation the same for relations that have their own; under the empty name, for all relations together
 */
@SuppressWarnings("ArrayRecordComponent")
public record BlendWeights(
        int featureSet, float[] hidden, float[] output, float[] common, Map<String, float[]> byRelation) {
    public BlendWeights {
        int features = common.length - output.length;
        if (features < 0
                || hidden.length != (long) features * output.length
                || byRelation.values().stream().anyMatch(own -> own.length != common.length)) {
            throw new IllegalArgumentException("the blend's weights do not belong together");
        }
    }

    /** The blend whose score is {@code share} of this one's and the rest of that of one with no hidden units. */
    public BlendWeights mixedWith(BlendWeights linear, float share) {
        float[] scaled = output.clone();
        for (int unit = 0; unit < scaled.length; unit++) {
            scaled[unit] *= share;
        }
        Map<String, float[]> own = new TreeMap<>();
        byRelation.forEach((relation, weights) ->
                own.put(relation, mix(weights, linear.byRelation.getOrDefault(relation, linear.common), share)));
        return new BlendWeights(featureSet, hidden, scaled, mix(common, linear.common, share), own);
    }

    private float[] mix(float[] weights, float[] linear, float share) {
        float[] mixed = weights.clone();
        for (int at = 0; at < linear.length; at++) {
            mixed[output.length + at] = share * weights[output.length + at] + (1 - share) * linear[at];
        }
        return mixed;
    }
}
