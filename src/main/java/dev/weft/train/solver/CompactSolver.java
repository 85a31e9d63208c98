package dev.weft.train.solver;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.kernel.TallProducts;
import dev.weft.kernel.TaskPool;
import dev.weft.model.array.BFloat16;
import dev.weft.model.array.PackedArray;
import dev.weft.model.factor.CompactFactors;
import dev.weft.model.factor.CompactFactorsBuilder;
import dev.weft.model.factor.Gains;
import dev.weft.model.factor.SearchOrders;
import dev.weft.model.factor.Spectrum;
import dev.weft.model.graph.TieTable;
import dev.weft.nort.Penalty;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * Finds the fixed point of NORT on links in two modes, in the form that {@link Gains} derives. It alternates
 *
 * <ul>
 *   <li>{@link #turn}: one subspace iteration for each mode, then the penalty's proximal map on the singular values
 *   <li>{@link #settle}: conjugate gradients on T, for the new bases
 * </ul>
 *
 * It holds five matrices of users × k, and 4 bytes a tie beside the tensor. The same input and kernel give the same
 * bits on any number of threads.
 */
public final class CompactSolver implements AutoCloseable {
    /** See {@link PowerStep#finish}. */
    private static final double SHIFT = 0.5;

    private final TieTable ties;
    private final List<RelationCells> cells;
    private final List<float[]> observed;
    private final int rank;
    private final int width;
    private final TaskPool pool;
    private final TallProducts products;
    private final BlockRunner runner;
    private final List<float[]> t;
    private final Matrix[] cores;
    private final CellSystem system;

    private Matrix[] bases;
    private Matrix[] sums;
    private Matrix scratch;
    private Gains gains;

    /**
     * Starts at T = O, with empty bases.
     *
     * @param observed O for each relation, by tie; NaN where a tie's cell out is not observed
     */
    public CompactSolver(TieTable ties, List<RelationCells> cells, List<float[]> observed, int rank, TaskPool pool) {
        this.ties = ties;
        this.cells = cells;
        this.observed = observed;
        this.rank = rank;
        this.pool = pool;
        width = width(rank);
        products = new TallProducts(Kernel.best(), pool);
        runner = new BlockRunner(pool, width);
        t = observed.parallelStream().map(CompactSolver::withZeros).toList();
        cores = new Matrix[cells.size()];
        Arrays.setAll(cores, relation -> Matrix.zeros(width, width));
        system = new CellSystem(
                runner, cells.stream().mapToInt(RelationCells::size).max().orElse(0));
        bases = new Matrix[] {tall(), tall()};
        sums = new Matrix[] {tall(), tall()};
        scratch = tall();
        Spectrum none = new Spectrum(new double[width], new double[width]);
        gains = new Gains(none, none, 0);
    }

    /** The columns kept for a rank. Those past it are shrunk to zero, and only help the others converge. */
    public static int width(int rank) {
        return TaskPool.pieces(rank, Kernel.WIDTH_UNIT) * Kernel.WIDTH_UNIT;
    }

    private static float[] withZeros(float[] values) {
        float[] copy = new float[values.length];
        for (int at = 0; at < copy.length; at++) {
            copy[at] = Float.isNaN(values[at]) ? 0 : values[at];
        }
        return copy;
    }

    private Matrix tall() {
        return Matrix.alignedZeros(ties.users(), width);
    }

    /** U₁ or U₂, for a warm start to fill. */
    public Matrix basis(int mode) {
        return bases[mode];
    }

    /** T of one relation, likewise. */
    public float[] weights(int relation) {
        return t.get(relation);
    }

    /** Takes the singular values and each relation's S of a warm start whose bases and weights have been filled in. */
    public void resume(double[] firstValues, double[] secondValues, IntFunction<Matrix> startCores) {
        gains = new Gains(shrunk(firstValues, Penalty.none()), shrunk(secondValues, Penalty.none()), 0);
        Arrays.setAll(cores, startCores);
    }

    /** Finds O's own singular vectors from random ones, by subspace iterations. Returns the first mode's values. */
    public double[] survey(int iterations, long seed) {
        for (int mode = 0; mode < 2; mode++) {
            Matrix basis = bases[mode];
            long stream = HashCommon.mix(2 * seed + mode);
            pool.forRanges(ties.users(), 1024, (from, to) -> {
                SplittableRandom random = new SplittableRandom(stream + from);
                for (int at = basis.index(from, 0); at < basis.index(to, 0); at++) {
                    basis.data()[at] = random.nextFloat() - 0.5f;
                }
            });
        }
        for (int done = 0; done < iterations; done++) {
            turn(Penalty.none());
        }
        return gains.first().values();
    }

    /** Estimates those values from U₁ as it stands, which it leaves: the square roots of those of Σ Gᵀ G, for T = O. */
    public double[] estimateSingularValues() {
        Matrix gram = Matrix.zeros(width, width);
        for (int relation = 0; relation < cells.size(); relation++) {
            float[] transposed = system.transposed(cells.get(relation), withZeros(observed.get(relation)));
            gram.add(
                    1,
                    runner.run(cells.get(relation), (block, g, unused, sum) -> {
                                block.multiply(transposed, bases[0], g);
                                Kernel.best().multiplyAdd(g.transposed(), g, sum.product());
                            })
                            .product());
        }
        return roots(SingularBasis.replace(gram, products), 1);
    }

    /** Sets the problem: the weight of absent cells, and the penalty on the singular values as they stand. */
    public void shrink(Penalty penalty, double zeroWeight) {
        gains = new Gains(
                shrunk(gains.first().values(), penalty), shrunk(gains.second().values(), penalty), 1 - zeroWeight);
    }

    /** U ← the left singular vectors of Σᵣ Zᵣ Zᵣᵀ U, whose singular values are s². Needs S, as {@link #settle} leaves it. */
    public void turn(Penalty penalty) {
        PowerStep step = new PowerStep(runner, products, gains, bases, sums, scratch);
        for (int relation = 0; relation < cells.size(); relation++) {
            step.add(
                    cells.get(relation),
                    t.get(relation),
                    system.transposed(cells.get(relation), t.get(relation)),
                    cores[relation]);
        }
        double shift = gains.a() > 0 ? SHIFT : 0;
        step.finish(shift);
        Matrix[] old = bases;
        bases = sums;
        sums = old;
        gains = new Gains(
                shrunk(roots(SingularBasis.replace(bases[0], products), 1 - shift), penalty),
                shrunk(roots(SingularBasis.replace(bases[1], products), 1 - shift), penalty),
                gains.a());
    }

    /**
     * Takes at least so many steps towards T + a·X(T) = O. Returns the objective before them, which for a proximal average of
     * the modes' terms Y is f(X) + the mean of λκ(Y) + ½‖Y − X‖².
     */
    public double settle(int steps, Penalty penalty) {
        double objective = 0;
        double[][] squares = new double[2][width];
        for (int relation = 0; relation < cells.size(); relation++) {
            CellSystem.Solved solved =
                    system.solve(cells.get(relation), observed.get(relation), t.get(relation), bases, gains, steps);
            cores[relation] = solved.s();
            objective += solved.loss();
            for (int p = 0; p < width; p++) {
                squares[0][p] += solved.squares()[0][p];
                squares[1][p] += solved.squares()[1][p];
            }
        }
        for (int mode = 0; mode < 2; mode++) {
            for (int p = 0; p < width; p++) {
                double y =
                        (mode == 0 ? gains.first() : gains.second()).kept(p) * Math.sqrt(Math.max(0, squares[mode][p]));
                objective += (penalty.value(y, p) + y * y / 2) / 2;
            }
        }
        return objective;
    }

    public Gains gains() {
        return gains;
    }

    /** Ends the fit. It must have been settled since its last turn. */
    public CompactFactors finish(SearchOrders.Builder orders) {
        sums = new Matrix[0];
        scratch = Matrix.zeros(0, 0);
        PackedArray packed = PackedArray.zeros(ties.size(), 2 * BFloat16.BITS);
        for (int relation = 0; relation < cells.size(); relation++) {
            float[] out = t.get(relation);
            float[] in = system.transposed(cells.get(relation), out);
            cells.get(relation).forEachRow(ties, (user, firstTie, from, to) -> {
                try (PackedArray.Writer writer = packed.writer(firstTie)) {
                    for (int at = from; at < to; at++) {
                        writer.add(CompactFactors.cell(out[at], in[at]));
                    }
                }
            });
        }
        return new CompactFactorsBuilder(ties, gains, packed, List.of(cores)).build(bases[0], bases[1], orders);
    }

    private Spectrum shrunk(double[] values, Penalty penalty) {
        double[] shrunk = new double[width];
        Arrays.setAll(shrunk, p -> p < rank ? penalty.shrink(values[p], p, 1) : 0);
        return new Spectrum(values, shrunk);
    }

    private static double[] roots(double[] squares, double unit) {
        return Arrays.stream(squares).map(square -> Math.sqrt(square / unit)).toArray();
    }

    @Override
    public void close() {
        pool.close();
    }
}
