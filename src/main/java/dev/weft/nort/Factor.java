package dev.weft.nort;

import java.util.Arrays;

/**
 * One mode's share of a {@link Factorization}: the matrix Y = U diag(y/s) Bᵀ, which approximates the tensor's unfolding
 * along {@link #axis()}.
 *
 * <ul>
 *   <li>U, {@link #left()}, has a row for each index of the axis, and orthonormal columns.
 *   <li>B, {@link #right()}, has a row for each pair of indices of the other two axes, the lower axis running fastest:
 *       for axis 0 of an I × J × K tensor, (j, k) is row k·J + j. Its columns are orthogonal, with lengths s.
 * </ul>
 *
 * <p>Both are row-major and {@link #width()} floats wide. Columns past {@link #rank()} have y = 0 and add nothing to a
 * prediction: they are the directions from which a warm start can regain rank. Where the width is more than the
 * unfolding's own sides allow, the last columns are zero.
 *
 * <p>The two large arrays are shared, not copied. Do not change them.
 */
public final class Factor {
    private final int axis;
    private final float[] left;
    private final float[] right;
    private final double[] singularValues;
    private final double[] shrunkValues;
    private final double[] kept;

    /**
     * Rebuilds a factor from its parts, such as those of a saved one.
     *
     * @param axis 0, 1 or 2
     * @param left U
     * @param right B
     * @param singularValues s, from the largest down; its length is the width
     * @param shrunkValues y, each from 0 to its s
     * @throws IllegalArgumentException if the parts do not belong together
     */
    public Factor(int axis, float[] left, float[] right, double[] singularValues, double[] shrunkValues) {
        Require.that(axis >= 0 && axis <= 2, "axis must be 0, 1 or 2, not " + axis);
        Require.that(
                singularValues.length > 0 && singularValues.length == shrunkValues.length,
                "singularValues and shrunkValues must have the same length, of at least 1");
        this.axis = axis;
        this.left = left;
        this.right = right;
        this.singularValues = singularValues.clone();
        this.shrunkValues = shrunkValues.clone();
        this.kept = new double[singularValues.length];
        for (int at = 0; at < kept.length; at++) {
            kept[at] = shrunkValues[at] == 0 ? 0 : shrunkValues[at] / singularValues[at];
            Require.that(
                    Double.isFinite(singularValues[at]) && Double.isFinite(kept[at]) && kept[at] >= 0,
                    "singular value " + singularValues[at] + " cannot have been shrunk to " + shrunkValues[at]);
        }
    }

    /** {@return the axis that this factor holds to low rank} */
    public int axis() {
        return axis;
    }

    /** {@return the number of columns stored} */
    public int width() {
        return kept.length;
    }

    /** {@return the number of singular values that shrinking left above zero} */
    public int rank() {
        return (int) Arrays.stream(shrunkValues).filter(value -> value > 0).count();
    }

    /** {@return U, not copied} */
    public float[] left() {
        return left;
    }

    /** {@return B, not copied} */
    public float[] right() {
        return right;
    }

    /** {@return s: the singular values before shrinking, from the largest down} */
    public double[] singularValues() {
        return singularValues.clone();
    }

    /** {@return y: the singular values after shrinking} */
    public double[] shrunkValues() {
        return shrunkValues.clone();
    }

    /** Y[row, column]. */
    double entry(int row, int column) {
        int width = kept.length;
        double sum = 0;
        for (int at = 0; at < width; at++) {
            sum += kept[at] * left[row * width + at] * right[column * width + at];
        }
        return sum;
    }
}
