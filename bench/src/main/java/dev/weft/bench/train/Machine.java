package dev.weft.bench.train;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** What all cores can do together at best: multiply-adds on registers, and reading memory in order. */
record Machine(double flopsPerSecond, double bytesPerSecond) {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int ROUNDS = 12;
    private static final int CALLS = 2_000;
    private static final int STEPS = 10_000;
    private static final int CHAINS = 8;
    private static final int FLOATS = 64 << 20;

    static Machine measure() {
        int cores = Runtime.getRuntime().availableProcessors();
        float[] memory = new float[FLOATS];
        int piece = FLOATS / cores / CALLS;
        double flops = 2.0 * SPECIES.length() * CHAINS * STEPS * CALLS * cores;
        return new Machine(
                flops / fastest(cores, Machine::multiplyAdds),
                (double) Float.BYTES
                        * piece
                        * CALLS
                        * cores
                        / fastest(cores, call -> read(memory, call * piece, piece)));
    }

    private static double fastest(int cores, IntToDoubleFunction work) {
        double fastest = Double.POSITIVE_INFINITY;
        for (int round = 0; round < ROUNDS; round++) {
            long began = System.nanoTime();
            // Using the sum keeps the JIT from dropping the work.
            if (IntStream.range(0, cores * CALLS).parallel().mapToDouble(work).sum() >= 0) {
                fastest = Math.min(fastest, (System.nanoTime() - began) / 1e9);
            }
        }
        return fastest;
    }

    private static double multiplyAdds(int seed) {
        FloatVector half = FloatVector.broadcast(SPECIES, 0.5f);
        FloatVector a = half.add(seed), b = a.add(half), c = b.add(half), d = c.add(half);
        FloatVector e = d.add(half), f = e.add(half), g = f.add(half), h = g.add(half);
        for (int step = 0; step < STEPS; step++) {
            a = half.fma(half, a);
            b = half.fma(half, b);
            c = half.fma(half, c);
            d = half.fma(half, d);
            e = half.fma(half, e);
            f = half.fma(half, f);
            g = half.fma(half, g);
            h = half.fma(half, h);
        }
        return a.add(b).add(c.add(d)).add(e.add(f).add(g.add(h))).reduceLanes(VectorOperators.ADD);
    }

    private static double read(float[] memory, int from, int length) {
        FloatVector sum = FloatVector.zero(SPECIES);
        for (int at = 0; at < SPECIES.loopBound(length); at += SPECIES.length()) {
            sum = sum.add(FloatVector.fromArray(SPECIES, memory, from + at));
        }
        return sum.reduceLanes(VectorOperators.ADD);
    }
}
