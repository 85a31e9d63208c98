package dev.weft.rank.factor;

import dev.weft.kernel.Matrix;
import dev.weft.nort.Factor;

/**
 * One mode's factor as matrices: Y = left · diag(y/s) · rightᵀ. A mode that the model lacks has no columns, so that the
 * same code serves D = 1, 2 and 3.
 */
final class ModeFactors {
    final Matrix left;
    final Matrix right;
    final double[] s;
    final double[] y;

    ModeFactors(Factor factor) {
        int width = factor.width();
        left = Matrix.wrap(factor.left(), factor.left().length / width, width);
        right = Matrix.wrap(factor.right(), factor.right().length / width, width);
        s = factor.singularValues();
        y = factor.shrunkValues();
    }

    /** A mode that adds nothing. */
    ModeFactors(int leftRows, int rightRows) {
        left = Matrix.zeros(leftRows, 0);
        right = Matrix.zeros(rightRows, 0);
        s = new double[0];
        y = s;
    }

    int width() {
        return y.length;
    }

    /** y/s: how much of a component shrinking kept. */
    double kept(int column) {
        return y[column] == 0 ? 0 : y[column] / s[column];
    }

    /** A copy of some rows of one of the two matrices, times diag(y/s). */
    Matrix shrunk(Matrix rows) {
        Matrix copy = Matrix.zeros(rows.rows(), width());
        for (int column = 0; column < width(); column++) {
            double kept = kept(column);
            for (int row = 0; row < rows.rows(); row++) {
                copy.set(row, column, (float) (kept * rows.get(row, column)));
            }
        }
        return copy;
    }
}
