package dev.weft.train.tune;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.BlendWeights;
import dev.weft.model.array.IdDictionary;
import dev.weft.model.graph.LinkGraph;
import dev.weft.rank.blend.BlendScorer;
import dev.weft.train.fit.TrainingMonitor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Learns a {@link BlendWeights} by softmax cross-entropy over each example's candidates. It starts from the untuned weights,
 * and weight decay draws it back to them, so that few examples make few changes.
 */
final class BlendFitter {
    private static final Kernel KERNEL = Kernel.best();
    private static final int FEATURES = BlendScorer.FEATURES;

    private static final int BATCH = 32;
    private static final float RATE = 0.007f;
    private static final float DECAY = 1.5f;
    private static final float OWN_DECAY = 2f;

    /** As many epochs are run as show about this many examples, within the two limits. */
    private static final int SHOWINGS = 40_000;

    private static final int MIN_EPOCHS = 3;
    private static final int MAX_EPOCHS = 12;

    /** A feature that hardly varies is not blown up further than this allows. */
    private static final double MIN_SPREAD = 0.25;

    // Repeated for each row of an example, so that standardizing is one flat loop.
    private final float[] means = new float[BlendExample.ROWS * FEATURES];
    private final float[] spreads = new float[BlendExample.ROWS * FEATURES];

    private final float[] prior = new float[FEATURES];
    private final List<BlendExample> examples;
    private final int units;
    private final Random random;

    final AdamOptimizer hidden;
    final AdamOptimizer output;
    /** The units' biases, then the linear weights, as changes to the prior. */
    final AdamOptimizer common;
    /** Each relation's further changes to those. */
    private final Map<Integer, AdamOptimizer> own = new TreeMap<>();

    // Scratch for one example.
    private final int[] allRows = IntStream.range(0, BlendExample.ROWS).toArray();
    private final float[] activations;
    private final float[] inputs = new float[BlendExample.ROWS * FEATURES];
    private final float[] fanned;
    private final float[] ones = new float[BlendExample.ROWS];
    private final float[] scores = new float[BlendExample.ROWS];
    private final float[] bypass = new float[BlendExample.ROWS];
    private final float[] biases;
    private final float[] linear = new float[FEATURES];

    /** With no hidden units the blend is linear. */
    BlendFitter(List<BlendExample> examples, int units, long seed) {
        this.examples = new ArrayList<>(examples);
        this.units = units;
        random = new Random(seed);
        hidden = new AdamOptimizer(FEATURES * units, DECAY);
        output = new AdamOptimizer(units, DECAY);
        common = new AdamOptimizer(units + FEATURES, DECAY);
        activations = new float[BlendExample.ROWS * units];
        fanned = new float[BlendExample.ROWS * units];
        biases = new float[units];
        Arrays.fill(ones, 1);
        measureFeatures();
        for (int at = 0; at < hidden.weights.length; at++) {
            hidden.weights[at] = (float) (random.nextGaussian() / Math.sqrt(FEATURES));
        }
        for (BlendExample example : examples) {
            own.computeIfAbsent(example.relation(), relation -> new AdamOptimizer(units + FEATURES, OWN_DECAY));
        }
    }

    private void measureFeatures() {
        double[] sums = new double[FEATURES];
        double[] squares = new double[FEATURES];
        long rows = 0;
        for (BlendExample example : examples) {
            for (int row = 0; row < example.features().rows(); row++, rows++) {
                for (int at = 0; at < FEATURES; at++) {
                    double value = example.features().get(row, at);
                    sums[at] += value;
                    squares[at] += value * value;
                }
            }
        }
        for (int at = 0; at < FEATURES; at++) {
            double mean = sums[at] / rows;
            means[at] = (float) mean;
            spreads[at] = (float) Math.sqrt(Math.max(MIN_SPREAD * MIN_SPREAD, squares[at] / rows - mean * mean));
            prior[at] = BlendScorer.UNTUNED.common()[at] * spreads[at];
        }
        for (int at = FEATURES; at < means.length; at++) {
            means[at] = means[at - FEATURES];
            spreads[at] = spreads[at - FEATURES];
        }
    }

    BlendWeights fit(IdDictionary relations, TrainingMonitor monitor) {
        int epochs = Math.max(MIN_EPOCHS, Math.min(MAX_EPOCHS, SHOWINGS / examples.size()));
        int steps = epochs * ((examples.size() + BATCH - 1) / BATCH);
        int step = 0;
        for (int epoch = 1; epoch <= epochs; epoch++) {
            Collections.shuffle(examples, random);
            for (int from = 0; from < examples.size(); from += BATCH) {
                examples.subList(from, Math.min(from + BATCH, examples.size())).forEach(this::learn);
                float rate = RATE * (1 - step++ / (float) steps);
                hidden.step(rate);
                output.step(rate);
                common.step(rate);
                own.values().forEach(changes -> changes.step(rate / 2));
            }
            monitor.step("learning the blend", epoch, epochs);
        }
        return blend(relations);
    }

    /** Adds one example's gradient. */
    void learn(BlendExample example) {
        int rows = example.features().rows();
        AdamOptimizer changes = own.getOrDefault(example.relation(), common);
        for (int unit = 0; unit < units; unit++) {
            biases[unit] = common.weights[unit] + changes.weights[unit];
        }
        for (int at = 0; at < FEATURES; at++) {
            linear[at] = prior[at] + common.weights[units + at] + changes.weights[units + at];
        }
        Matrix x = standardized(example.features());
        Matrix h = Matrix.wrap(activations, rows, units);
        forward(x, h);
        example.toSlopes(scores);

        Matrix linearSlopes = Matrix.zeros(1, FEATURES);
        KERNEL.gatherAdd(allRows, scores, 0, rows, x, linearSlopes, 0);
        KERNEL.gatherAdd(allRows, scores, 0, rows, h, Matrix.wrap(output.gradient, 1, units), 0);
        // Each activation becomes the slope behind its unit: the row's slope times v, where the unit was on.
        Arrays.fill(fanned, 0, rows * units, 0);
        Matrix behind = Matrix.wrap(fanned, rows, units);
        KERNEL.multiplyAdd(Matrix.wrap(scores, rows, 1), Matrix.wrap(output.weights, 1, units), behind);
        for (int at = 0; at < rows * units; at++) {
            activations[at] = fanned[at] * (activations[at] / (activations[at] + Float.MIN_NORMAL));
        }
        Arrays.fill(biases, 0);
        KERNEL.gatherAdd(allRows, ones, 0, rows, h, Matrix.wrap(biases, 1, units), 0);
        KERNEL.multiplyAdd(x.transposed(), h, Matrix.wrap(hidden.gradient, FEATURES, units));
        for (int at = 0; at < units + FEATURES; at++) {
            float slope = at < units ? biases[at] : linearSlopes.get(0, at - units);
            common.gradient[at] += slope;
            changes.gradient[at] += slope;
        }
    }

    private Matrix standardized(Matrix features) {
        float[] raw = features.data();
        for (int at = 0; at < raw.length; at++) {
            inputs[at] = (raw[at] - means[at]) / spreads[at];
        }
        return Matrix.wrap(inputs, features.rows(), FEATURES);
    }

    /** h = relu(x·W + b), and scores = h·v + x·l. */
    private void forward(Matrix x, Matrix h) {
        for (int row = 0; row < x.rows(); row++) {
            System.arraycopy(biases, 0, activations, row * units, units);
        }
        KERNEL.multiplyAdd(x, Matrix.wrap(hidden.weights, FEATURES, units), h);
        for (int at = 0; at < x.rows() * units; at++) {
            activations[at] = Math.max(0, activations[at]);
        }
        KERNEL.gatherDots(allRows, scores, 0, x.rows(), h, Matrix.wrap(output.weights, 1, units), 0);
        KERNEL.gatherDots(allRows, bypass, 0, x.rows(), x, Matrix.wrap(linear, 1, FEATURES), 0);
        for (int row = 0; row < x.rows(); row++) {
            scores[row] += bypass[row];
        }
    }

    /** The weights, with the standardizing of the features worked into them. */
    BlendWeights blend(IdDictionary relations) {
        float[] weights = new float[hidden.weights.length];
        float[] shifts = new float[units];
        for (int at = 0; at < weights.length; at++) {
            weights[at] = hidden.weights[at] / spreads[at / units];
            shifts[at % units] += weights[at] * means[at / units];
        }
        Map<String, float[]> byRelation = new TreeMap<>();
        own.forEach((relation, changes) -> byRelation.put(
                relation == LinkGraph.ANY ? "" : relations.name(relation), unscaled(changes.weights, shifts)));
        // What the only relation learned is also the best guess for any that come later.
        boolean single = own.size() == 1;
        float[] shared = single ? byRelation.values().iterator().next() : unscaled(new float[units + FEATURES], shifts);
        return new BlendWeights(
                BlendScorer.UNTUNED.featureSet(),
                weights,
                output.weights.clone(),
                shared,
                single ? Map.of() : byRelation);
    }

    private float[] unscaled(float[] changes, float[] shifts) {
        float[] weights = new float[units + FEATURES];
        for (int at = 0; at < weights.length; at++) {
            float sum = common.weights[at] + changes[at];
            weights[at] = at < units ? sum - shifts[at] : (prior[at - units] + sum) / spreads[at - units];
        }
        return weights;
    }
}
