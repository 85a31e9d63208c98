package dev.weft.kernel;

/** Plain loops: the fallback where there is no Vector API, and the reference for the SIMD kernel. */
final class ScalarKernel implements Kernel {
    @Override
    public String name() {
        return "scalar";
    }

    @Override
    public void multiplyAdd(Matrix a, Matrix b, Matrix c) {
        Matrix.checkProduct(a, b, c);
        for (int row = 0; row < a.rows; row++) {
            for (int p = 0; p < a.columns; p++) {
                addScaled(a.get(row, p), b.data, b.index(p, 0), c.data, c.index(row, 0), c.columns);
            }
        }
    }

    @Override
    public void gatherAdd(int[] index, float[] weights, int from, int to, Matrix source, Matrix out, int row) {
        for (int p = from; p < to; p++) {
            addScaled(weights[p], source.data, source.index(index[p], 0), out.data, out.index(row, 0), out.columns);
        }
    }

    @Override
    public void gatherDots(int[] index, float[] dots, int from, int to, Matrix source, Matrix fixed, int row) {
        for (int p = from; p < to; p++) {
            dots[p] = dot(source.data, source.index(index[p], 0), fixed.data, fixed.index(row, 0), fixed.columns);
        }
    }

    /** y += scale · x. */
    static void addScaled(float scale, float[] x, int xAt, float[] y, int yAt, int length) {
        for (int i = 0; i < length; i++) {
            y[yAt + i] += scale * x[xAt + i];
        }
    }

    static float dot(float[] x, int xAt, float[] y, int yAt, int length) {
        float sum = 0;
        for (int i = 0; i < length; i++) {
            sum += x[xAt + i] * y[yAt + i];
        }
        return sum;
    }
}
