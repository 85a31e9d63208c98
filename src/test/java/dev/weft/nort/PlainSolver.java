package dev.weft.nort;

import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.QRDecomposition;
import org.ejml.interfaces.decomposition.SingularValueDecomposition_F64;

/**
 * Algorithm 1 as the paper writes it: dense, in double, with every unfolding formed. It shares only the penalties with
 * the code under test. The partial SVD is one subspace iteration, which is exact where the basis spans the whole axis.
 */
final class PlainSolver {
    private final SparseTensor tensor;
    private final Shape shape;
    private final Solver solver;
    private final Penalty penalty;
    private final double zeroWeight;
    private final double tau;
    private final int rank;
    private final List<Integer> axes = new ArrayList<>();
    private final List<DMatrixRMaj> rights = new ArrayList<>();

    private double[] x;
    private double[] previous;
    private double gamma = 0.1;
    private double objective;
    private boolean rose;
    private int steps;
    private int extrapolations;

    PlainSolver(
            SparseTensor tensor,
            Factorization start,
            Solver solver,
            Penalty penalty,
            double zeroWeight,
            double tau,
            int rank) {
        this.tensor = tensor;
        this.shape = tensor.shape();
        this.solver = solver;
        this.penalty = penalty;
        this.zeroWeight = zeroWeight;
        this.tau = tau;
        this.rank = rank;
        x = cellsOf(start);
        previous = x;
        objective = loss(x);
        for (Factor factor : start.factors()) {
            int width = Math.min(factor.width(), shape.size(factor.axis()));
            DMatrixRMaj right = new DMatrixRMaj(factor.right().length / factor.width(), width);
            for (int at = 0; at < right.data.length; at++) {
                right.data[at] = factor.right()[at / width * factor.width() + at % width];
            }
            axes.add(factor.axis());
            rights.add(right);
            for (int at = 0; at < width; at++) {
                objective += penalty.value(factor.shrunkValues()[at], at)
                        / start.factors().size();
            }
        }
    }

    /** Every cell, axis 0 fastest. */
    static double[] cellsOf(Factorization factors) {
        Shape shape = factors.shape();
        double[] cells = new double[(int) shape.volume()];
        for (int at = 0; at < cells.length; at++) {
            int[] index = indexOf(shape, at);
            cells[at] = factors.predict(index[0], index[1], index[2]);
        }
        return cells;
    }

    double[] cells() {
        return x;
    }

    double objective() {
        return objective;
    }

    int extrapolations() {
        return extrapolations;
    }

    void step() {
        double[] v = extrapolate(momentum());
        double[] z = new double[v.length];
        for (int at = 0; at < z.length; at++) {
            z[at] = v[at] - zeroWeight * v[at] / tau;
        }
        for (int cell = 0; cell < tensor.size(); cell++) {
            int at = positionOf(cell);
            z[at] = v[at] - (v[at] - tensor.value(cell)) / tau;
        }
        previous = x;
        x = new double[z.length];
        double price = 0;
        for (int d = 0; d < axes.size(); d++) {
            price += addProximalStep(d, z) / axes.size();
        }
        rose = loss(x) + price > objective;
        objective = loss(x) + price;
        steps++;
    }

    private double momentum() {
        if (steps == 0 || !solver.hasMomentum()) {
            return 0;
        }
        if (solver == Solver.PA_APG) {
            return (steps - 1.0) / (steps + 2);
        }
        double tried = gamma;
        if (!rose && loss(extrapolate(tried)) <= loss(x)) {
            gamma = Math.min(2 * gamma, 1);
            extrapolations++;
            return tried;
        }
        gamma /= 2;
        return 0;
    }

    private double addProximalStep(int d, double[] z) {
        int axis = axes.get(d);
        DMatrixRMaj unfolded = new DMatrixRMaj(shape.size(axis), z.length / shape.size(axis));
        for (int at = 0; at < z.length; at++) {
            unfolded.data[unfoldedPosition(axis, at)] = z[at];
        }
        QRDecomposition<DMatrixRMaj> qr = DecompositionFactory_DDRM.qr();
        qr.decompose(CommonOps_DDRM.mult(unfolded, rights.get(d), null));
        DMatrixRMaj q = qr.getQ(null, true);
        rights.set(d, CommonOps_DDRM.multTransA(unfolded, q, null));

        SingularValueDecomposition_F64<DMatrixRMaj> svd = DecompositionFactory_DDRM.svd(true, true, true);
        svd.decompose(CommonOps_DDRM.multTransA(q, unfolded, null));
        DMatrixRMaj u = svd.getU(null, false);
        DMatrixRMaj s = svd.getW(null);
        DMatrixRMaj v = svd.getV(null, false);
        SingularOps_DDRM.descendingOrder(u, false, s, v, false);
        double price = 0;
        for (int at = 0; at < s.numRows; at++) {
            s.set(at, at, at < rank ? penalty.shrink(s.get(at, at), at, 1 / tau) : 0);
            price += penalty.value(s.get(at, at), at);
        }
        DMatrixRMaj y =
                CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(CommonOps_DDRM.mult(q, u, null), s, null), v, null);
        for (int at = 0; at < x.length; at++) {
            x[at] += y.data[unfoldedPosition(axis, at)] / axes.size();
        }
        return price;
    }

    private double[] extrapolate(double by) {
        double[] v = new double[x.length];
        for (int at = 0; at < v.length; at++) {
            v[at] = x[at] + by * (x[at] - previous[at]);
        }
        return v;
    }

    private double loss(double[] cells) {
        double[] unobserved = cells.clone();
        double sum = 0;
        for (int cell = 0; cell < tensor.size(); cell++) {
            sum += Math.pow(cells[positionOf(cell)] - tensor.value(cell), 2);
            unobserved[positionOf(cell)] = 0;
        }
        for (double value : unobserved) {
            sum += zeroWeight * value * value;
        }
        return sum / 2;
    }

    private int positionOf(int cell) {
        return tensor.index(0, cell) + shape.first() * (tensor.index(1, cell) + shape.second() * tensor.index(2, cell));
    }

    /** The paper's definition of an unfolding, as a row-major position. */
    private int unfoldedPosition(int axis, int at) {
        int[] index = indexOf(shape, at);
        int column = 0;
        int stride = 1;
        for (int other = 0; other < 3; other++) {
            if (other != axis) {
                column += index[other] * stride;
                stride *= shape.size(other);
            }
        }
        return index[axis] * stride + column;
    }

    private static int[] indexOf(Shape shape, int at) {
        return new int[] {at % shape.first(), at / shape.first() % shape.second(), at / shape.first() / shape.second()};
    }
}
