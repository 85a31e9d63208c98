package dev.weft.train.tune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weft.event.Event;
import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.RankingQuality;
import dev.weft.model.array.IdDictionary;
import dev.weft.rank.blend.BlendScorer;
import dev.weft.rank.blend.FeatureSet;
import dev.weft.train.Communities;
import dev.weft.train.Evaluation;
import dev.weft.train.fit.TrainingMonitor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BlendFitterTest {
    private static final IdDictionary RELATIONS = new IdDictionary(List.of("follow"));

    @Test
    void theGradientIsTheSlopeOfTheLoss() {
        Random random = new Random(1);
        ListExample example = new ListExample(
                0,
                Matrix.of(12, FeatureSet.LISTS.size(), (row, column) -> random.nextDouble()),
                new long[0],
                2,
                6,
                3,
                0.8f);
        BlendFitter fitter = new BlendFitter(
                List.of(example),
                FeatureSet.LISTS.untuned(),
                new BlendFitter.Schedule(16, 1, 1, 1, 0, 0),
                RELATIONS,
                1);
        Arrays.fill(fitter.output.weights, 0.3f);
        fitter.learn(example);

        for (AdamOptimizer part : List.of(fitter.hidden, fitter.output, fitter.common)) {
            float[] direction = Matrix.floats(part.weights.length, at -> random.nextGaussian());
            double slope = IntStream.range(0, direction.length)
                    .mapToDouble(at -> direction[at] * part.gradient[at])
                    .sum();
            double ahead = lossAfter(fitter, example, part, direction, 5e-4f);
            double behind = lossAfter(fitter, example, part, direction, -5e-4f);

            assertThat(Math.abs(slope)).isGreaterThan(0.05);
            assertThat((ahead - behind) / 1e-3).isCloseTo(slope, within(0.03 * Math.abs(slope)));
        }
    }

    private static double lossAfter(
            BlendFitter fitter, ListExample example, AdamOptimizer part, float[] direction, float step) {
        float[] before = part.weights.clone();
        Kernel.best().addScaled(step, direction, 0, part.weights, 0, direction.length);
        double loss = example.loss(new BlendScorer(fitter.blend(), "follow").scores(example.features()));
        System.arraycopy(before, 0, part.weights, 0, before.length);
        return loss;
    }

    @Test
    void adamFindsTheMinimumOfABowl() {
        AdamOptimizer adam = new AdamOptimizer(2, 0);
        for (int step = 0; step < 1000; step++) {
            adam.gradient[0] = adam.weights[0] - 3;
            adam.gradient[1] = 100 * (adam.weights[1] + 1);
            adam.step(0.05f * (1 - step / 1000f));
        }

        assertThat(adam.weights).containsExactly(new float[] {3, -1}, within(0.01f));
    }

    /** People follow those who messaged them, and never those who follow them. Neither low rank nor the defaults say so. */
    @Test
    void onlyTheLearnedBlendFindsAPlantedRule() {
        Random random = new Random(1);
        List<Event> events = new ArrayList<>();
        for (int pair = 0; pair < 6000; pair++) {
            String one = "u" + random.nextInt(500);
            String other = "u" + random.nextInt(500);
            long time = Communities.START + Communities.STEP * pair;
            events.add(Event.link(one, other, "message").at(time));
            events.add(Event.link(other, one, "follow").at(time + 700 * Communities.STEP));
        }
        events.removeIf(event -> event.time() > Communities.START + 6000 * Communities.STEP);

        Map<String, Double> tuned = ndcg(events, "true");
        Map<String, Double> untuned = ndcg(events, "false");

        assertThat(tuned.get("weft")).isGreaterThan(1.1 * untuned.get("weft")).isGreaterThan(2 * tuned.get("factors"));
    }

    private static Map<String, Double> ndcg(List<Event> events, String tune) {
        return Evaluation.of(
                        Communities.table(events), Communities.settings("tune", tune), 0.05, 10, TrainingMonitor.SILENT)
                .quality()
                .methods()
                .stream()
                .collect(Collectors.toMap(RankingQuality.Figures::method, RankingQuality.Figures::ndcg));
    }
}
