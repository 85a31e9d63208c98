package dev.weft.train.tune;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.BlendWeights;
import dev.weft.model.array.IdDictionary;
import dev.weft.rank.blend.BlendScorer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Learns a {@link BlendWeights} from examples. It starts from linear weights, the prior, and weight decay draws it back
 * to them, so that few examples make few changes. For one thread.
 */
final class BlendFitter {
    private static final Kernel KERNEL = Kernel.best();

    /** A feature that hardly varies is not blown up further than this allows. */
    private static final double MIN_SPREAD = 0.25;

    private static final int MEASURED_EXAMPLES = 2000;
    private static final int MIN_EPOCHS = 2;
    private static final float OWN_DECAY = 2f;

    /**
     * How to learn.
     *
     * @param units none for a linear scorer
     * @param showings as many epochs are run as show about this many examples, up to {@code maxEpochs}
     * @param batch examples to a step
     */
    record Schedule(int units, int showings, int maxEpochs, int batch, float rate, float decay) {
        Schedule linear() {
            return new Schedule(0, showings, maxEpochs, batch, rate, decay);
        }
    }

    private final List<Example> examples;
    private final Schedule schedule;
    private final BlendWeights prior;
    private final IdDictionary relations;
    private final int features;
    private final int units;
    private final Random random;
    private final RandomEffects effects;

    // Repeated for each row of an example, so that standardizing is one flat loop.
    private final float[] means;
    private final float[] inverseSpreads;

    /** The feature that is 1 in every row, or −1. It is not centred, so that its weight is an intercept. */
    private int intercept = -1;

    final AdamOptimizer hidden;
    final AdamOptimizer output;

    /** The units' biases, then the linear weights, as changes to the prior. */
    final AdamOptimizer common;

    private final Map<Integer, Relation> own = new TreeMap<>();

    // Scratch for one example.
    private final int[] allRows = IntStream.range(0, Example.ROWS).toArray();
    private final float[] ones = Matrix.floats(Example.ROWS, row -> 1);
    private final float[] scores = new float[Example.ROWS];
    private final float[] bypass = new float[Example.ROWS];
    private final float[] inputs;
    private final float[] activations;
    private final float[] fanned;
    private final float[] biases;
    private final float[] linear;

    /** One relation's prior, and its further changes to the common weights. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Relation(float[] prior, AdamOptimizer changes) {}

    BlendFitter(
            List<? extends Example> examples,
            BlendWeights prior,
            Schedule schedule,
            IdDictionary relations,
            long seed) {
        this.examples = new ArrayList<>(examples);
        this.prior = prior;
        this.schedule = schedule;
        this.relations = relations;
        features = prior.features();
        units = schedule.units;
        random = new Random(seed);
        effects = new RandomEffects(examples);
        hidden = new AdamOptimizer(features * units, schedule.decay);
        output = new AdamOptimizer(units, schedule.decay);
        common = new AdamOptimizer(units + features, schedule.decay);
        means = new float[Example.ROWS * features];
        inverseSpreads = new float[means.length];
        inputs = new float[means.length];
        activations = new float[Example.ROWS * units];
        fanned = new float[activations.length];
        biases = new float[units];
        linear = new float[features];
        Collections.shuffle(this.examples, random);
        measureFeatures();
        for (int at = 0; at < hidden.weights.length; at++) {
            hidden.weights[at] = (float) (random.nextGaussian() / Math.sqrt(features));
        }
        for (Example example : examples) {
            own.computeIfAbsent(
                    example.relation(),
                    relation -> new Relation(
                            prior.biases(BlendWeights.nameOf(relation, relations)),
                            new AdamOptimizer(units + features, OWN_DECAY)));
        }
    }

    private void measureFeatures() {
        double[] sums = new double[features];
        double[] squares = new double[features];
        long rows = 0;
        for (Example example : examples.subList(0, Math.min(examples.size(), MEASURED_EXAMPLES))) {
            float[] values = example.features().data();
            for (int row = 0; row < example.features().rows(); row++, rows++) {
                for (int at = 0; at < features; at++) {
                    double value = values[row * features + at];
                    sums[at] += value;
                    squares[at] += value * value;
                }
            }
        }
        for (int at = 0; at < features; at++) {
            double mean = sums[at] / rows;
            intercept = intercept < 0 && sums[at] == rows && squares[at] == rows ? at : intercept;
            means[at] = at == intercept ? 0 : (float) mean;
            inverseSpreads[at] = at == intercept
                    ? 1
                    : (float) (1 / Math.sqrt(Math.max(MIN_SPREAD * MIN_SPREAD, squares[at] / rows - mean * mean)));
        }
        for (int at = features; at < means.length; at++) {
            means[at] = means[at - features];
            inverseSpreads[at] = inverseSpreads[at - features];
        }
    }

    /** @param cancelled once true, it ends with a {@link CancellationException} */
    BlendWeights fit(BooleanSupplier cancelled) {
        int epochs = Math.max(MIN_EPOCHS, Math.min(schedule.maxEpochs, schedule.showings / examples.size()));
        int steps = epochs * ((examples.size() + schedule.batch - 1) / schedule.batch);
        int step = 0;
        for (int epoch = 1; epoch <= epochs; epoch++) {
            if (cancelled.getAsBoolean()) {
                throw new CancellationException("training was cancelled");
            }
            Collections.shuffle(examples, random);
            for (int from = 0; from < examples.size(); from += schedule.batch) {
                examples.subList(from, Math.min(from + schedule.batch, examples.size()))
                        .forEach(this::learn);
                float rate = schedule.rate * (1 - step++ / (float) steps);
                hidden.step(rate);
                output.step(rate);
                common.step(rate);
                own.values().forEach(relation -> relation.changes.step(rate / 2));
            }
            effects.step();
        }
        return blend();
    }

    /** Adds one example's gradient. */
    void learn(Example example) {
        int rows = example.features().rows();
        Relation relation = Objects.requireNonNull(own.get(example.relation()));
        float[] changes = relation.changes.weights;
        for (int unit = 0; unit < units; unit++) {
            biases[unit] = common.weights[unit] + changes[unit];
        }
        float priorAtMean = 0;
        for (int at = 0; at < features; at++) {
            linear[at] = relation.prior[at] / inverseSpreads[at] + common.weights[units + at] + changes[units + at];
            priorAtMean += relation.prior[at] * means[at];
        }
        Matrix x = standardized(example.features());
        Matrix h = Matrix.wrap(activations, rows, units);
        forward(x, h, priorAtMean);
        effects.toSlopes(example, scores);

        Arrays.fill(linear, 0);
        KERNEL.gatherAdd(allRows, scores, 0, rows, x, Matrix.wrap(linear, 1, features), 0);
        if (units > 0) {
            backward(x, h);
        }
        for (AdamOptimizer part : List.of(common, relation.changes)) {
            KERNEL.addScaled(1, biases, 0, part.gradient, 0, units);
            KERNEL.addScaled(1, linear, 0, part.gradient, units, features);
        }
    }

    private Matrix standardized(Matrix rows) {
        float[] raw = rows.data();
        for (int at = 0; at < raw.length; at++) {
            inputs[at] = (raw[at] - means[at]) * inverseSpreads[at];
        }
        return Matrix.wrap(inputs, rows.rows(), features);
    }

    /** h = relu(x·W + b), and scores = h·v + x·l + the constant. */
    private void forward(Matrix x, Matrix h, float constant) {
        for (int row = 0; row < x.rows(); row++) {
            System.arraycopy(biases, 0, activations, row * units, units);
        }
        if (units > 0) {
            KERNEL.multiplyAdd(x, Matrix.wrap(hidden.weights, features, units), h);
        }
        BlendScorer.rectify(activations, x.rows() * units);
        KERNEL.gatherDots(allRows, scores, 0, x.rows(), h, Matrix.wrap(output.weights, 1, units), 0);
        KERNEL.gatherDots(allRows, bypass, 0, x.rows(), x, Matrix.wrap(linear, 1, features), 0);
        for (int row = 0; row < x.rows(); row++) {
            scores[row] += bypass[row] + constant;
        }
    }

    /** Adds to the gradients of v and W, and leaves that of b in {@link #biases}. */
    private void backward(Matrix x, Matrix h) {
        int rows = x.rows();
        KERNEL.gatherAdd(allRows, scores, 0, rows, h, Matrix.wrap(output.gradient, 1, units), 0);
        // Each activation becomes the slope behind its unit: the row's slope times v, where the unit was on.
        Arrays.fill(fanned, 0, rows * units, 0);
        KERNEL.multiplyAdd(
                Matrix.wrap(scores, rows, 1), Matrix.wrap(output.weights, 1, units), Matrix.wrap(fanned, rows, units));
        for (int at = 0; at < rows * units; at++) {
            activations[at] = fanned[at] * (activations[at] / (activations[at] + Float.MIN_NORMAL));
        }
        Arrays.fill(biases, 0);
        KERNEL.gatherAdd(allRows, ones, 0, rows, h, Matrix.wrap(biases, 1, units), 0);
        KERNEL.multiplyAdd(x.transposed(), h, Matrix.wrap(hidden.gradient, features, units));
    }

    /** The weights, with the standardizing of the features worked into them. */
    BlendWeights blend() {
        float[] weights = new float[hidden.weights.length];
        float[] shifts = new float[units];
        for (int at = 0; at < weights.length; at++) {
            weights[at] = hidden.weights[at] * inverseSpreads[at / units];
            shifts[at % units] += weights[at] * means[at / units];
        }
        Map<String, float[]> byRelation = new TreeMap<>();
        own.forEach((number, relation) -> byRelation.put(
                BlendWeights.nameOf(number, relations), unscaled(relation.prior, relation.changes.weights, shifts)));
        // What the only relation learned is also the best guess for any that come later.
        boolean single = own.size() == 1;
        float[] shared = single
                ? byRelation.values().iterator().next()
                : unscaled(prior.common(), new float[units + features], shifts);
        return BlendWeights.of(
                prior.featureSet(), weights, output.weights.clone(), shared, single ? Map.of() : byRelation);
    }

    private float[] unscaled(float[] start, float[] changes, float[] shifts) {
        float[] weights = new float[units + features];
        float changeAtMean = 0;
        for (int unit = 0; unit < units; unit++) {
            weights[unit] = common.weights[unit] + changes[unit] - shifts[unit];
        }
        for (int at = 0; at < features; at++) {
            float change = (common.weights[units + at] + changes[units + at]) * inverseSpreads[at];
            weights[units + at] = start[at] + change;
            changeAtMean += change * means[at];
        }
        if (intercept >= 0) {
            weights[units + intercept] -= changeAtMean;
        }
        return weights;
    }
}
