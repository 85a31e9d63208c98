package dev.weft.nort;

import dev.weft.kernel.Matrix;
import dev.weft.kernel.TallProducts;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * The small half of a proximal step. With Q orthonormal and B = ZᵀQ, the decomposition BᵀB = W diag(s²) Wᵀ gives Z's
 * leading singular values s and vectors Q·W, and the shrunk matrix is Q · W diag(y/s) Wᵀ · Bᵀ.
 */
final class Spectrum {
    /** Turns the singular value at a position, counted from 0 for the largest, into its shrunk value. */
    interface Shrinkage {
        /** Shrinks everything away: a step that moves the basis and leaves X at zero. */
        Shrinkage ALL = (value, position) -> 0;

        double apply(double value, int position);
    }

    /** W. */
    final Matrix rotation;

    /** s, from the largest down. */
    final double[] values;

    /** y. */
    final double[] shrunk;

    private Spectrum(Matrix rotation, double[] values, double[] shrunk) {
        this.rotation = rotation;
        this.values = values;
        this.shrunk = shrunk;
    }

    /** The spectrum of a factor whose columns are singular vectors already, cut or padded to {@code width}. */
    static Spectrum diagonal(double[] values, double[] shrunk, int width) {
        Matrix identity = Matrix.zeros(width, width);
        for (int at = 0; at < width; at++) {
            identity.set(at, at, 1);
        }
        return new Spectrum(identity, Arrays.copyOf(values, width), Arrays.copyOf(shrunk, width));
    }

    /** Decomposes the leading {@code count} × {@code count} block of BᵀB. The rest of it is padding. */
    static Spectrum of(Matrix gram, int count, Shrinkage shrinkage) {
        DMatrixRMaj block = new DMatrixRMaj(count, count);
        for (int row = 0; row < count; row++) {
            for (int column = 0; column < count; column++) {
                block.set(row, column, gram.get(row, column));
            }
        }
        EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(count, true, true);
        if (!Arrays.stream(block.data).allMatch(Double::isFinite) || !eigen.decompose(block)) {
            throw new DivergedException("its singular values are no longer finite");
        }
        int[] descending = IntStream.range(0, count)
                .boxed()
                .sorted(Comparator.comparingDouble(at -> -eigen.getEigenvalue(at).real))
                .mapToInt(Integer::intValue)
                .toArray();
        int width = gram.rows();
        Spectrum spectrum = new Spectrum(Matrix.zeros(width, width), new double[width], new double[width]);
        for (int position = 0; position < count; position++) {
            double value = Math.sqrt(Math.max(0, eigen.getEigenvalue(descending[position]).real));
            spectrum.values[position] = value;
            spectrum.shrunk[position] = shrinkage.apply(value, position);
            DMatrixRMaj vector = eigen.getEigenVector(descending[position]);
            for (int row = 0; row < count; row++) {
                spectrum.rotation.set(row, position, (float) vector.get(row));
            }
        }
        return spectrum;
    }

    int rank() {
        return (int) Arrays.stream(shrunk).filter(value -> value > 0).count();
    }

    /** W diag(y/s) Wᵀ. */
    Matrix mixing(TallProducts products) {
        double[] kept = new double[values.length];
        Arrays.setAll(kept, at -> shrunk[at] > 0 ? shrunk[at] / values[at] : 0);
        return products.small(scaledRotation(kept), rotation.transposed().times(1));
    }

    /** W diag(1/s²): takes Z·B to nearly orthonormal columns, however far apart the singular values are. */
    Matrix whitening() {
        // Single precision resolves nothing further below the largest value than this.
        double floor = Math.max(values[0] * 1e-7, 1e-18);
        double[] scales = new double[values.length];
        Arrays.setAll(scales, at -> Math.pow(Math.max(values[at], floor), -2));
        return scaledRotation(scales);
    }

    /** Σ λ κ(y). */
    double price(Penalty penalty) {
        return IntStream.range(0, shrunk.length)
                .mapToDouble(position -> penalty.value(shrunk[position], position))
                .sum();
    }

    private Matrix scaledRotation(double[] columnScales) {
        Matrix scaled = Matrix.zeros(values.length, values.length);
        for (int row = 0; row < values.length; row++) {
            for (int column = 0; column < values.length; column++) {
                scaled.set(row, column, (float) (rotation.get(row, column) * columnScales[column]));
            }
        }
        return scaled;
    }
}
