package dev.weft.train.solver;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.kernel.TallProducts;
import dev.weft.model.factor.Gains;
import java.util.List;

/**
 * Σᵣ Zᵣ Zᵣᵀ U for each mode, without forming Z. For the first, with N = (U₁ᵀ Z U₂)ᵀ and the symbols of {@link Gains}:
 *
 * <pre>
 * Y = Σᵣ (Tᵣ Gᵣ F + Hᵣ Mᵣ) + a U₁ (Σᵣ (Cᵣ Nᵣ + E₁ Sᵣ Pᵣᵀ) + E₁ U₁ᵀ Σᵣ Tᵣ Gᵣ F)          Mᵣ = Pᵣᵀ + a E₂ Nᵣ
 * </pre>
 *
 * It takes one relation at a time, and does dense work only on the rows that have cells there.
 */
final class PowerStep {
    private static final Kernel KERNEL = Kernel.best();

    private final BlockRunner runner;
    private final TallProducts products;
    private final Matrix inbound;
    private final Side first;
    private final Side second;

    /** One mode, seen as the first: its U, its Y, and the small sum that U is multiplied by at the end. */
    private static final class Side {
        final Matrix basis;
        final Matrix sum;
        final Gains gains;
        final Matrix core;

        Side(Matrix basis, Matrix sum, Gains gains) {
            this.basis = basis;
            this.sum = sum;
            this.gains = gains;
            core = Matrix.zeros(basis.columns(), basis.columns());
            sum.clear();
        }
    }

    /** Each array holds the first mode's matrix, then the second's. The sums and the scratch are overwritten. */
    PowerStep(BlockRunner runner, TallProducts products, Gains gains, Matrix[] bases, Matrix[] sums, Matrix scratch) {
        this.runner = runner;
        this.products = products;
        inbound = scratch;
        first = new Side(bases[0], sums[0], gains);
        second = new Side(bases[1], sums[1], gains.flipped());
    }

    /** Adds one relation's terms. S matters only where a is above 0. */
    void add(RelationCells cells, float[] t, float[] transposed, Matrix s) {
        Matrix flipped = s.transposed().times(1);
        add(cells, first, t, transposed, second, mixing(second, flipped));
        add(cells, second, transposed, t, first, mixing(first, s));
    }

    /** This side's G is the other's H, so one pass gives both what they need of it. */
    private void add(RelationCells cells, Side side, float[] t, float[] transposed, Side other, Matrix mixing) {
        float[] amplification = side.gains.amplification();
        runner.run(cells, (block, g, rows, unused) -> {
            block.multiply(transposed, side.basis, g);
            if (side.gains.a() > 0) {
                block.read(other.sum, rows);
                KERNEL.multiplyAdd(g, mixing, rows);
                block.write(rows, other.sum);
                g.scaleColumns(amplification);
            }
            block.write(g, inbound);
        });
        runner.run(cells, (block, one, two, unused) -> block.multiplyInto(t, inbound, side.sum));
    }

    /** Returns M, and adds to the side's core. Since U₁ᵀ H = S, U₁ᵀ Σ T G F will be U₁ᵀ Y less Σ S M. */
    private Matrix mixing(Side side, Matrix s) {
        Gains gains = side.gains;
        Matrix p = gains.coupling(s);
        Matrix n = gains.crossed(s).transposed().times(1);
        Matrix amplified =
                Matrix.of(n.rows(), n.columns(), (q, column) -> gains.a() * gains.other()[q] * n.get(q, column));
        Matrix core = gains.core(s);
        Matrix m = p.transposed().times(1);
        m.add(1, amplified);
        // C N + E₁ S (Pᵀ − M), where Pᵀ − M = −a E₂ N
        KERNEL.multiplyAdd(
                Matrix.of(
                        n.rows(),
                        n.columns(),
                        (row, q) -> core.get(row, q) - gains.own()[row] * s.get(row, q) * gains.a() * gains.other()[q]),
                n,
                side.core);
        return m;
    }

    /**
     * Adds the term in U, which completes both sums, and takes away a share of each sum's part within its own U. That
     * lengthens the step out of U by 1 / (1 − share), as a smaller τ does, and moves no fixed point.
     */
    void finish(double share) {
        for (Side side : List.of(first, second)) {
            if (side.gains.a() > 0) {
                Matrix overlap = products.gram(side.basis, side.sum);
                Matrix small = Matrix.of(
                        overlap.rows(),
                        overlap.columns(),
                        (p, q) -> (1 - share)
                                        * side.gains.a()
                                        * (side.core.get(p, q) + side.gains.own()[p] * overlap.get(p, q))
                                - share * overlap.get(p, q));
                products.addToEach(new Matrix[] {side.sum}, side.basis, new Matrix[] {small});
            }
        }
    }
}
