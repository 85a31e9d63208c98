package dev.weft.nort;

import java.util.Collections;
import java.util.List;

/**
 * A completed tensor, kept as factors: X = offset + (1/D) Σ fold(Y), with one {@link Factor} Y for each of the D modes.
 * Immutable and safe to share.
 *
 * @param shape the tensor's sides
 * @param offset the constant that was subtracted before fitting; 0 unless centring helped
 * @param factors one to three factors, on different axes in ascending order
 */
public record Factorization(Shape shape, double offset, List<Factor> factors) {
    /**
     * Checks that the parts belong together.
     *
     * @throws IllegalArgumentException if they do not
     */
    public Factorization {
        factors = List.copyOf(factors);
        Require.that(Double.isFinite(offset), "offset must be finite, not " + offset);
        Require.that(!factors.isEmpty(), "a factorization needs at least one factor");
        int lastAxis = -1;
        for (Factor factor : factors) {
            Require.that(factor.axis() > lastAxis, "factors must be on different axes, in ascending order");
            lastAxis = factor.axis();
            Unfolding unfolding = new Unfolding(shape, factor.axis());
            Require.that(
                    factor.left().length == (double) unfolding.rows() * factor.width()
                            && factor.right().length == (double) unfolding.columns() * factor.width(),
                    "the factor of axis " + factor.axis() + " does not have the rows of a " + shape + " tensor");
        }
    }

    /**
     * The completed value of a cell, observed or not.
     *
     * @param i the index on axis 0
     * @param j the index on axis 1
     * @param k the index on axis 2
     * @return X[i, j, k]
     * @throws IllegalArgumentException if an index is out of range
     */
    public double predict(int i, int j, int k) {
        shape.checkCell(i, j, k);
        double sum = 0;
        for (Factor factor : factors) {
            int row = switch (factor.axis()) {
                case 0 -> i;
                case 1 -> j;
                default -> k;
            };
            sum += factor.entry(row, new Unfolding(shape, factor.axis()).column(i, j, k));
        }
        return offset + sum / factors.size();
    }

    /**
     * The root-mean-square error over some cells, usually ones that the fit did not see.
     *
     * @param cells the cells and their true values
     * @return the error
     */
    public double rmse(SparseTensor cells) {
        return cells.rmse(cell -> predict(cells.index(0, cell), cells.index(1, cell), cells.index(2, cell)));
    }

    /** {@return each factor's rank} */
    public List<Integer> ranks() {
        return factors.stream().map(Factor::rank).toList();
    }

    int highestRank() {
        return Collections.max(ranks());
    }
}
