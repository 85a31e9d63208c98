package dev.weft.model;

import java.util.Map;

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
public record Blend(int featureSet, float[] hidden, float[] output, float[] common, Map<String, float[]> byRelation) {
    public Blend {
        int features = common.length - output.length;
        if (features < 0
                || hidden.length != (long) features * output.length
                || byRelation.values().stream().anyMatch(own -> own.length != common.length)) {
            throw new IllegalArgumentException("the blend's weights do not belong together");
        }
    }
}
