package dev.weft.train.tune;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.kernel.Matrix;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RandomEffectsTest {
    private static final int LISTS = 200;

    @Test
    void aTargetWhomEveryListWantsTeachesTheWeightsLittle() {
        assertThat(slopeLeft(true, false)).isBetween(-0.1f, 0f);
    }

    @Test
    void targetsWhoAreEachWantedOnceStillTeachThem() {
        assertThat(slopeLeft(true, true)).isLessThan(-0.6f);
    }

    @Test
    void aRandomSplitHasNoIntercepts() {
        assertThat(slopeLeft(false, false)).isEqualTo(-0.75f);
    }

    /** Of the wanted row, among four of equal scores, once the intercepts have settled. */
    private static float slopeLeft(boolean byTime, boolean foldEach) {
        List<ListExample> examples = IntStream.range(0, LISTS)
                .mapToObj(list -> new ListExample(0, Matrix.zeros(4, 1), new long[] {7, 8, 9, 10}, 1, 4, 1, 1)
                        .inFold(foldEach ? list : 0, byTime))
                .toList();
        RandomEffects effects = new RandomEffects(examples);
        float[] scores = {};
        for (int epoch = 0; epoch < 12; epoch++) {
            for (ListExample example : examples) {
                scores = new float[4];
                effects.toSlopes(example, scores);
            }
            effects.step();
        }
        return scores[0];
    }
}
