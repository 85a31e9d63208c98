package dev.weft.nort;

import dev.weft.kernel.TaskPool;
import java.util.Arrays;

/** X and X_previous on the observed cells, from which the loss and the sparse part of Z follow for any γ. */
final class Predictions {
    private static final int CELLS_PER_TASK = 1 << 15;

    private final Problem problem;
    private final TaskPool workers;
    private float[] current;
    private float[] previous;

    /** Starts with X = 0. */
    Predictions(Problem problem, TaskPool workers) {
        this.problem = problem;
        this.workers = workers;
        current = new float[problem.tensor().size()];
        previous = new float[current.length];
    }

    /** Makes X the previous iterate, and returns zeros for the caller to fill with the new X, cell by cell. */
    float[] advance() {
        float[] next = previous;
        previous = current;
        current = next;
        Arrays.fill(next, 0);
        return next;
    }

    /** f(V) − ½ w₀ ‖V‖²: the part of the loss that depends on the observed cells. */
    double observedLoss(double gamma) {
        double[] sums = new double[TaskPool.pieces(current.length, CELLS_PER_TASK)];
        workers.forRanges(current.length, CELLS_PER_TASK, (from, to) -> {
            double sum = 0;
            for (int cell = from; cell < to; cell++) {
                double v = extrapolated(cell, gamma);
                double error = v - problem.observed(cell);
                sum += error * error - problem.zeroWeight() * v * v;
            }
            sums[from / CELLS_PER_TASK] = sum / 2;
        });
        return Arrays.stream(sums).sum();
    }

    /** (O − (1 − w₀) V) / τ for each cell. It overwrites X_previous, and holds until {@link #advance}. */
    float[] sparsePart(double gamma, double tau) {
        double keep = 1 - problem.zeroWeight();
        double step = 1 / tau;
        workers.forRanges(current.length, CELLS_PER_TASK, (from, to) -> {
            for (int cell = from; cell < to; cell++) {
                previous[cell] = (float) ((problem.observed(cell) - keep * extrapolated(cell, gamma)) * step);
            }
        });
        return previous;
    }

    private double extrapolated(int cell, double gamma) {
        return (1 + gamma) * current[cell] - gamma * previous[cell];
    }
}
