package dev.weft.nort;

import dev.weft.kernel.Matrix;
import dev.weft.kernel.TallProducts;
import dev.weft.kernel.TallProducts.Summand;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Every cell of a tensor, axis 0 fastest. An unfolding is read in place as a row of blocks, so the dense solvers pay for
 * no copying and run on the same kernels and threads as NORT.
 */
final class DenseTensor {
    private final Shape shape;
    private final TallProducts products;
    final float[] cells;

    DenseTensor(Shape shape, TallProducts products) {
        this.shape = shape;
        this.products = products;
        this.cells = new float[(int) shape.volume()];
    }

    /** Where an observed cell is in {@link #cells}. */
    int position(SparseTensor tensor, int cell) {
        return tensor.index(0, cell) + shape.first() * (tensor.index(1, cell) + shape.second() * tensor.index(2, cell));
    }

    /** out = X⟨mode⟩ · right. */
    void times(Unfolding mode, Matrix right, Matrix out) {
        List<Matrix> blocks = blocks(mode);
        products.assign(
                out,
                IntStream.range(0, blocks.size())
                        .mapToObj(at -> new Summand(blocks.get(at), rowsFor(blocks, at, right)))
                        .toList());
    }

    /** out = X⟨mode⟩ᵀ · left. */
    void transposeTimes(Unfolding mode, Matrix left, Matrix out) {
        List<Matrix> blocks = blocks(mode);
        for (int at = 0; at < blocks.size(); at++) {
            products.assign(rowsFor(blocks, at, out), blocks.get(at).transposed(), left);
        }
    }

    /** X += share · term. */
    void add(double share, Term term) {
        List<Matrix> blocks = blocks(term.mode);
        if (!blocks.get(0).hasContiguousRows()) {
            Matrix[] transposed = {blocks.get(0).transposed()};
            products.addToEach(
                    transposed, term.right, new Matrix[] {term.left.transposed().times(share)});
            return;
        }
        products.addToEach(
                blocks.toArray(Matrix[]::new),
                term.left,
                IntStream.range(0, blocks.size())
                        .mapToObj(at ->
                                rowsFor(blocks, at, term.right).transposed().times(share))
                        .toArray(Matrix[]::new));
    }

    /** Views that side by side make up the unfolding. */
    private List<Matrix> blocks(Unfolding mode) {
        int rows = mode.rows();
        int columns = (int) mode.columns();
        return switch (mode.axis()) {
            case 0 -> List.of(Matrix.wrap(cells, columns, rows).transposed());
            case 1 -> {
                Matrix stacked = Matrix.wrap(cells, rows * shape.third(), shape.first());
                yield IntStream.range(0, shape.third())
                        .mapToObj(k -> stacked.rowRange(k * rows, (k + 1) * rows))
                        .toList();
            }
            default -> List.of(Matrix.wrap(cells, rows, columns));
        };
    }

    /** The rows of a right factor that go with one block's columns. */
    private static Matrix rowsFor(List<Matrix> blocks, int at, Matrix right) {
        int columns = blocks.get(at).columns();
        return right.rowRange(at * columns, (at + 1) * columns);
    }
}
