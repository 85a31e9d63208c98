package dev.weft.train.solver;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.factor.Gains;
import java.util.Arrays;

/**
 * Solves T + a·X(T) = O on one relation's observed cells by conjugate gradients, with U₁ and U₂ held fixed. X is linear
 * in T, and the system is symmetric and positive definite. {@link Gains} defines the symbols.
 */
final class CellSystem {
    private static final Kernel KERNEL = Kernel.best();

    /**
     * A turn from a T that is further off than this share of ‖T‖² can overshoot, and the next one more. That happens
     * where a small zero weight makes the gains large.
     */
    private static final double SETTLED = 0.02;

    private static final int MAX_STEPS = 12;

    private final BlockRunner runner;

    // Each is as long as the largest relation.
    private final float[] transposed;
    private final float[] predicted;
    private final float[] residual;

    /** Of some T: S, and the squared length of each column of G and of H. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Products(Matrix s, float[] g, float[] h) {}

    /**
     * What solving leaves beside T.
     *
     * @param s S, for the new T
     * @param loss f(X) − ½‖X‖², with f the loss of {@code links}, for the T that it started from
     * @param squares for that T and each mode, the squared length of each column of Zᵀ U
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Solved(Matrix s, double loss, double[][] squares) {}

    CellSystem(BlockRunner runner, int longest) {
        this.runner = runner;
        transposed = new float[longest];
        predicted = new float[longest];
        residual = new float[longest];
    }

    /** Tᵀ, in scratch that the next call overwrites. */
    float[] transposed(RelationCells cells, float[] t) {
        runner.transpose(cells, t, transposed);
        return transposed;
    }

    /** Moves T in place, by so many steps or by as many more as it needs. O is NaN where a tie's cell is not observed, and T stays 0 there. */
    Solved solve(RelationCells cells, float[] observed, float[] t, Matrix[] bases, Gains gains, int steps) {
        int size = cells.size();
        float a = (float) gains.a();
        Products start = predict(cells, t, bases, gains);
        double loss = -a * squaredNorm(start, gains) / 2;
        double[][] squares = {
            columnSquares(start.g, start.s, gains), columnSquares(start.h, start.s.transposed(), gains.flipped())
        };
        double squared = 0;
        for (int at = 0; at < size; at++) {
            float x = predicted[at];
            boolean seen = !Float.isNaN(observed[at]);
            residual[at] = seen ? observed[at] - t[at] - a * x : 0;
            loss += seen ? ((x - observed[at]) * (x - observed[at]) - (1 - a) * x * x) / 2 : 0;
            squared += residual[at] * residual[at];
        }
        Matrix s = start.s;
        float[] direction = residual;
        double directionSquared = squared;
        double enough = SETTLED * Matrix.wrap(t, 1, size).inner(Matrix.wrap(t, 1, size));
        for (int step = 1; squared > Float.MIN_NORMAL; step++) {
            // A step's length needs only ⟨p, X(p)⟩, which takes no pass to sample X. Most systems need just one.
            Products along = step == 1 && steps == 1
                    ? products(cells, direction, bases)
                    : predict(cells, direction, bases, gains);
            float length = (float) (squared / (directionSquared + a * energy(along, gains)));
            s.add(length, along.s);
            Matrix.wrap(t, 1, size).add(length, Matrix.wrap(direction, 1, size));
            // A step of 1 would have been exact, so the rest of the way shows how much is left.
            if (step >= steps && ((1 - length) * squared <= enough || step >= MAX_STEPS)) {
                break;
            }
            if (step == 1) {
                direction = Arrays.copyOf(residual, size);
                if (steps == 1) {
                    predict(cells, direction, bases, gains);
                }
            }
            double before = squared;
            squared = 0;
            for (int at = 0; at < size; at++) {
                residual[at] -= Float.isNaN(observed[at]) ? 0 : length * (direction[at] + a * predicted[at]);
                squared += residual[at] * residual[at];
            }
            float turn = (float) (squared / before);
            for (int at = 0; at < size; at++) {
                direction[at] = residual[at] + turn * direction[at];
            }
            directionSquared = squared + turn * turn * directionSquared;
        }
        return new Solved(s, loss, squares);
    }

    /** X(T) at the cells, into {@link #predicted}. Each pass samples from the rows that it has just gathered. */
    private Products predict(RelationCells cells, float[] t, Matrix[] bases, Gains gains) {
        runner.transpose(cells, t, transposed);
        // (U₁ E₁ Gᵀ)ᵀ, over the values that G was made from
        BlockRunner.Sums first = runner.run(cells, (block, g, own, sums) -> {
            inbound(block, bases, g, own, sums);
            g.scaleColumns(gains.own());
            block.sample(g, bases[0], transposed);
        });
        Matrix core = gains.core(first.product());
        // (U₁ C + H E₂) U₂ᵀ
        BlockRunner.Sums second = runner.run(cells, (block, h, own, sums) -> {
            block.multiply(t, bases[1], h);
            h.addColumnSquares(sums.squares());
            h.scaleColumns(gains.other());
            block.read(bases[0], own);
            KERNEL.multiplyAdd(own, core, h);
            block.sample(h, bases[1], predicted);
            for (int at = block.from(); at < block.to(); at++) {
                predicted[at] += transposed[cells.mirror(at)];
            }
        });
        return new Products(first.product(), first.squares(), second.squares());
    }

    private Products products(RelationCells cells, float[] t, Matrix[] bases) {
        runner.transpose(cells, t, transposed);
        BlockRunner.Sums first = runner.run(cells, (block, g, own, sums) -> inbound(block, bases, g, own, sums));
        BlockRunner.Sums second = runner.run(cells, (block, h, unused, sums) -> {
            block.multiply(t, bases[1], h);
            h.addColumnSquares(sums.squares());
        });
        return new Products(first.product(), first.squares(), second.squares());
    }

    /** G = Tᵀ U₁, and S = Gᵀ U₂. */
    private void inbound(CellBlock block, Matrix[] bases, Matrix g, Matrix own, BlockRunner.Sums sums) {
        block.multiply(transposed, bases[0], g);
        g.addColumnSquares(sums.squares());
        block.read(bases[1], own);
        KERNEL.multiplyAdd(g.transposed(), own, sums.product());
    }

    /** ⟨T, X(T)⟩ = ⟨S, C⟩ + Σ E₁ |G|² + Σ E₂ |H|². */
    private static double energy(Products of, Gains gains) {
        double sum = gains.core(of.s).inner(of.s);
        for (int p = 0; p < of.g.length; p++) {
            sum += gains.own()[p] * of.g[p] + gains.other()[p] * of.h[p];
        }
        return sum;
    }

    /** ‖X‖²: the part within both bases, and the parts of G and H that lie outside the other's. */
    private static double squaredNorm(Products of, Gains gains) {
        Matrix core = gains.core(of.s);
        double sum = 0;
        for (int p = 0; p < of.g.length; p++) {
            double e1 = gains.own()[p];
            sum += e1 * e1 * of.g[p] + Math.pow(gains.other()[p], 2) * of.h[p];
            for (int q = 0; q < of.h.length; q++) {
                double s = of.s.get(p, q);
                double e2 = gains.other()[q];
                sum += Math.pow(core.get(p, q) + (e1 + e2) * s, 2) - (e1 * e1 + e2 * e2) * s * s;
            }
        }
        return sum;
    }

    /** Of Zᵀ U₁ = G F + U₂ Pᵀ. */
    private static double[] columnSquares(float[] g, Matrix s, Gains gains) {
        float[] f = gains.amplification();
        Matrix coupling = gains.coupling(s);
        double[] squares = new double[g.length];
        Arrays.setAll(squares, p -> {
            Matrix row = coupling.rowRange(p, p + 1);
            return (double) f[p] * f[p] * g[p] + 2 * f[p] * row.inner(s.rowRange(p, p + 1)) + row.inner(row);
        });
        return squares;
    }
}
