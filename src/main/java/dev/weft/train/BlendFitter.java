package dev.weft.train;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.Blend;
import dev.weft.model.Graph;
import dev.weft.model.Names;
import dev.weft.rank.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Learns a {@link Blend} by softmax cross-entropy over each example's candidates. It starts from the untuned weights,
 * and weight decay draws it back to them, so that few examples make few changes.
 */
final class BlendFitter {
    private static final Kernel KERNEL = Kernel.best();
    private static final int FEATURES = Network.FEATURES;

    static int UNITS = Integer.getInteger("units", 32);
    static int EPOCHS = Integer.getInteger("epochs", 10);
    static int BATCH = Integer.getInteger("batch", 32);
    static float RATE = Float.parseFloat(System.getProperty("rate", "0.01"));
    static float DECAY = Float.parseFloat(System.getProperty("decay", "0.3"));
    static float OWN_DECAY = Float.parseFloat(System.getProperty("own", "1"));
    static float NOISE = Float.parseFloat(System.getProperty("noise", "0"));

    /** A feature that hardly varies is not blown up further than this allows. */
    private static final double MIN_SPREAD = 0.25;

    private final float[] means = new float[FEATURES];
    private final float[] spreads = new float[FEATURES];
    private final float[] prior = new float[FEATURES];
    private final List<Example> examples;
    private final Random random;

    private final Adam hidden = new Adam(FEATURES * UNITS, DECAY);
    private final Adam output = new Adam(UNITS, DECAY);
    /** The units' biases, then the linear weights, as changes to the prior. */
    private final Adam common = new Adam(UNITS + FEATURES, DECAY);
    /** Each relation's further changes to those. */
    private final Map<Integer, Adam> own = new TreeMap<>();

    // Scratch for one example.
    private final int[] allRows = IntStream.range(0, Example.ROWS).toArray();
    private final float[] inputs = new float[Example.ROWS * FEATURES];
    private final float[] activations = new float[Example.ROWS * UNITS];
    private final float[] scores = new float[Example.ROWS];
    private final float[] bypass = new float[Example.ROWS];
    private final float[] biases = new float[UNITS];
    private final float[] linear = new float[FEATURES];

    BlendFitter(List<Example> examples, long seed) {
        this.examples = new ArrayList<>(examples);
        random = new Random(seed);
        measureFeatures();
        for (int at = 0; at < hidden.weights.length; at++) {
            hidden.weights[at] = (float) (random.nextGaussian() / Math.sqrt(FEATURES));
        }
        for (Example example : examples) {
            own.computeIfAbsent(example.relation(), relation -> new Adam(UNITS + FEATURES, OWN_DECAY));
        }
    }

    private void measureFeatures() {
        double[] sums = new double[FEATURES];
        double[] squares = new double[FEATURES];
        long rows = 0;
        for (Example example : examples) {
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
            prior[at] = Network.UNTUNED.common()[at] * spreads[at];
        }
    }

    Blend fit(Names relations, Monitor monitor) {
        int steps = EPOCHS * ((examples.size() + BATCH - 1) / BATCH);
        int step = 0;
        for (int epoch = 1; epoch <= EPOCHS; epoch++) {
            Collections.shuffle(examples, random);
            for (int from = 0; from < examples.size(); from += BATCH) {
                examples.subList(from, Math.min(from + BATCH, examples.size())).forEach(this::learn);
                float rate = RATE * (1 - step++ / (float) steps);
                hidden.step(rate);
                output.step(rate);
                common.step(rate);
                own.values().forEach(changes -> changes.step(rate / 2));
            }
            monitor.step("learning the blend", epoch, EPOCHS);
        }
        return blend(relations);
    }

    /** Adds one example's gradient. */
    private void learn(Example example) {
        int rows = example.features().rows();
        Adam changes = own.getOrDefault(example.relation(), common);
        for (int unit = 0; unit < UNITS; unit++) {
            biases[unit] = common.weights[unit] + changes.weights[unit];
        }
        for (int at = 0; at < FEATURES; at++) {
            linear[at] = prior[at] + common.weights[UNITS + at] + changes.weights[UNITS + at];
        }
        Matrix x = standardized(example.features());
        Matrix h = Matrix.wrap(activations, rows, UNITS);
        forward(x, h);
        slopes(example);

        Matrix linearSlopes = Matrix.zeros(1, FEATURES);
        KERNEL.gatherAdd(allRows, scores, 0, rows, x, linearSlopes, 0);
        KERNEL.gatherAdd(allRows, scores, 0, rows, h, Matrix.wrap(output.gradient, 1, UNITS), 0);
        Arrays.fill(biases, 0);
        for (int row = 0; row < rows; row++) {
            for (int unit = 0; unit < UNITS; unit++) {
                int at = row * UNITS + unit;
                activations[at] = Math.signum(activations[at]) * scores[row] * output.weights[unit];
                biases[unit] += activations[at];
            }
        }
        KERNEL.multiplyAdd(x.transposed(), h, Matrix.wrap(hidden.gradient, FEATURES, UNITS));
        for (int at = 0; at < UNITS + FEATURES; at++) {
            float slope = at < UNITS ? biases[at] : linearSlopes.get(0, at - UNITS);
            common.gradient[at] += slope;
            changes.gradient[at] += slope;
        }
    }

    private Matrix standardized(Matrix features) {
        float[] raw = features.data();
        for (int row = 0; row < features.rows(); row++) {
            for (int at = 0; at < FEATURES; at++) {
                inputs[row * FEATURES + at] = (raw[row * FEATURES + at] - means[at]) / spreads[at];
            }
        }
        return Matrix.wrap(inputs, features.rows(), FEATURES);
    }

    /** h = relu(x·W + b), and scores = h·v + x·l. */
    private void forward(Matrix x, Matrix h) {
        for (int row = 0; row < x.rows(); row++) {
            System.arraycopy(biases, 0, activations, row * UNITS, UNITS);
        }
        KERNEL.multiplyAdd(x, Matrix.wrap(hidden.weights, FEATURES, UNITS), h);
        for (int at = 0; at < x.rows() * UNITS; at++) {
            activations[at] = Math.max(0, activations[at]);
        }
        KERNEL.gatherDots(allRows, scores, 0, x.rows(), h, Matrix.wrap(output.weights, 1, UNITS), 0);
        KERNEL.gatherDots(allRows, bypass, 0, x.rows(), x, Matrix.wrap(linear, 1, FEATURES), 0);
        for (int row = 0; row < x.rows(); row++) {
            scores[row] += bypass[row];
        }
    }

    /** Replaces each score by the loss's slope there: its softmax less its share of what was wanted. */
    private void slopes(Example example) {
        int rows = example.features().rows();
        float best = Float.NEGATIVE_INFINITY;
        for (int row = 0; row < rows; row++) {
            best = Math.max(best, scores[row]);
        }
        float total = 0;
        for (int row = 0; row < rows; row++) {
            float count = row < example.sampledFrom() ? 1 : example.standsFor();
            scores[row] = count * (float) Math.exp(Math.max(-30, scores[row] - best));
            total += scores[row];
        }
        for (int row = 0; row < rows; row++) {
            float wanted = row < example.wanted() ? 1f / example.wanted() : 0;
            scores[row] = example.weight() * (scores[row] / total - wanted);
        }
    }

    /** The weights, with the standardizing of the features worked into them. */
    private Blend blend(Names relations) {
        float[] weights = new float[hidden.weights.length];
        float[] shifts = new float[UNITS];
        for (int at = 0; at < weights.length; at++) {
            weights[at] = hidden.weights[at] / spreads[at / UNITS];
            shifts[at % UNITS] += weights[at] * means[at / UNITS];
        }
        Map<String, float[]> byRelation = new TreeMap<>();
        own.forEach((relation, changes) -> byRelation.put(
                relation == Graph.ANY ? "" : relations.name(relation), unscaled(changes.weights, shifts)));
        // What the only relation learned is also the best guess for any that come later.
        boolean single = own.size() == 1;
        float[] shared = single ? byRelation.values().iterator().next() : unscaled(new float[UNITS + FEATURES], shifts);
        return new Blend(
                Network.UNTUNED.featureSet(), weights, output.weights.clone(), shared, single ? Map.of() : byRelation);
    }

    private float[] unscaled(float[] changes, float[] shifts) {
        float[] weights = new float[UNITS + FEATURES];
        for (int at = 0; at < weights.length; at++) {
            float sum = common.weights[at] + changes[at];
            weights[at] = at < UNITS ? sum - shifts[at] : (prior[at - UNITS] + sum) / spreads[at - UNITS];
        }
        return weights;
    }
}
