package dev.weft.nort;

import java.util.Random;

/** A seeded tensor of low rank, split into noisy observed cells and the clean rest. */
record Planted(SparseTensor observed, SparseTensor hidden) {
    static final double NOISE = 0.01;

    static Planted of(Shape shape, int rank, double observedShare, double mean) {
        Random random = new Random(shape.hashCode());
        double[][] a = gaussians(random, shape.first(), rank);
        double[][] b = gaussians(random, shape.second(), rank);
        double[][] c = gaussians(random, shape.third(), rank);
        SparseTensor.Builder observed = SparseTensor.builder(shape.first(), shape.second(), shape.third());
        SparseTensor.Builder hidden = SparseTensor.builder(shape.first(), shape.second(), shape.third());
        for (int j = 0; j < shape.second(); j++) {
            for (int k = 0; k < shape.third(); k++) {
                for (int i = 0; i < shape.first(); i++) {
                    double value = mean;
                    for (int r = 0; r < rank; r++) {
                        value += a[i][r] * b[j][r] * c[k][r];
                    }
                    if (random.nextDouble() < observedShare) {
                        observed.add(i, j, k, value + NOISE * random.nextGaussian());
                    } else {
                        hidden.add(i, j, k, value);
                    }
                }
            }
        }
        return new Planted(observed.build(), hidden.build());
    }

    private static double[][] gaussians(Random random, int rows, int columns) {
        double[][] values = new double[rows][columns];
        for (double[] row : values) {
            for (int at = 0; at < columns; at++) {
                row[at] = random.nextGaussian();
            }
        }
        return values;
    }
}
