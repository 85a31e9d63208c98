package dev.weft.train.tune;

import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.LongStream;

/**
 * An intercept for each {@linkplain Example#groups group} of rows, learned beside the weights and then thrown away. In a
 * split by time, one target's luck after the cut shows in hundreds of lists. Its intercept takes that up, where a network
 * would learn to know the target by its features. For one thread.
 */
final class RandomEffects {
    /** The inverse of the intercepts' prior variance. */
    private static final float PRECISION = 3;

    /** Half a Newton step, since groups that share lists all move at once. */
    private static final float DAMPING = 0.5f;

    private final IdentityHashMap<Example, int[]> numbered = new IdentityHashMap<>();
    private final float[] intercepts;
    private final float[] slopes;
    private final float[] curvatures;

    RandomEffects(List<? extends Example> examples) {
        Long2IntMap numbers = new Long2IntOpenHashMap();
        for (Example example : examples) {
            numbered.put(
                    example,
                    LongStream.of(example.groups())
                            .mapToInt(group -> numbers.computeIfAbsent(group, absent -> numbers.size()))
                            .toArray());
        }
        intercepts = new float[numbers.size()];
        slopes = new float[intercepts.length];
        curvatures = new float[intercepts.length];
    }

    /** As {@link Example#toSlopes}, with the intercepts added first. */
    void toSlopes(Example example, float[] scores) {
        int[] groups = numbered.getOrDefault(example, new int[0]);
        for (int row = 0; row < groups.length; row++) {
            scores[row] += intercepts[groups[row]];
        }
        example.toSlopes(scores);
        for (int row = 0; row < groups.length; row++) {
            slopes[groups[row]] += scores[row];
            // A row that was not wanted has its softmax share for a slope, and about that for a curvature.
            curvatures[groups[row]] += Math.max(0, scores[row]);
        }
    }

    /** Steps, once each example has been seen. */
    void step() {
        for (int group = 0; group < intercepts.length; group++) {
            intercepts[group] -=
                    DAMPING * (slopes[group] + PRECISION * intercepts[group]) / (curvatures[group] + PRECISION);
            slopes[group] = 0;
            curvatures[group] = 0;
        }
    }
}
