package dev.weft.bench.paper;

import dev.weft.nort.Shape;
import dev.weft.nort.SparseTensor;
import java.util.BitSet;
import java.util.Random;

/** The paper's two synthetic cases: a sum of five Gaussian outer products, observed at random cells under noise. */
enum Synthetic {
    SMALL(new Shape(1000, 1000, 5), 154_630, 2),
    LARGE(new Shape(400, 400, 400), 1_725_539, 3);

    static final double NOISE = 0.01;

    private static final int RANK = 5;
    private static final int TESTED = 100_000;

    /** Noisy cells to fit, and other cells with their clean values. */
    record Sample(SparseTensor observed, SparseTensor test) {}

    @SuppressWarnings("ImmutableEnumChecker") // A record of three ints.
    final Shape shape;

    final int modes;
    private final int observed;

    Synthetic(Shape shape, int observed, int modes) {
        this.shape = shape;
        this.observed = observed;
        this.modes = modes;
    }

    Sample sample(long seed) {
        Random random = new Random(seed);
        double[][] a = gaussians(random, shape.first());
        double[][] b = gaussians(random, shape.second());
        double[][] c = gaussians(random, shape.third());
        double[] scale = gaussians(random, 1)[0];
        SparseTensor.Builder seen = SparseTensor.builder(shape.first(), shape.second(), shape.third());
        SparseTensor.Builder test = SparseTensor.builder(shape.first(), shape.second(), shape.third());
        BitSet taken = new BitSet();
        for (int count = 0; count < observed + TESTED; ) {
            int i = random.nextInt(shape.first());
            int j = random.nextInt(shape.second());
            int k = random.nextInt(shape.third());
            int position = (i * shape.second() + j) * shape.third() + k;
            if (taken.get(position)) {
                continue;
            }
            taken.set(position);
            double value = 0;
            for (int r = 0; r < RANK; r++) {
                value += scale[r] * a[i][r] * b[j][r] * c[k][r];
            }
            if (count++ < observed) {
                seen.add(i, j, k, value + NOISE * random.nextGaussian());
            } else {
                test.add(i, j, k, value);
            }
        }
        return new Sample(seen.build(), test.build());
    }

    private static double[][] gaussians(Random random, int rows) {
        double[][] values = new double[rows][RANK];
        for (double[] row : values) {
            for (int r = 0; r < RANK; r++) {
                row[r] = random.nextGaussian();
            }
        }
        return values;
    }
}
