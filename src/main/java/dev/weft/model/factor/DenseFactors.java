package dev.weft.model.factor;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.array.PackedArray;
import dev.weft.model.array.Sections;
import dev.weft.model.graph.LinkGraph;
import dev.weft.nort.Factor;
import dev.weft.nort.Factorization;
import dev.weft.nort.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * The factors as the library fits them, with a right factor for each relation. They serve {@code values}, one or three
 * modes, and models of format 1, and are held in the heap.
 *
 * <p>Sections: {@code offset}, a double; and under {@code mode.N} the parts of each {@link Factor}: {@code left} and
 * {@code right} as floats, {@code values} and {@code shrunk} as doubles.
 */
public final class DenseFactors implements Factors {
    private static final Kernel KERNEL = Kernel.best();

    private final Factorization factorization;
    private final int users;
    private final int relations;
    private final List<Spectrum> spectra;
    private final Matrix noCoupling;
    private final Map<Integer, Matrix> crossed = new ConcurrentHashMap<>();

    /** The factors are on the first one, two or three axes. */
    public DenseFactors(Factorization factorization) {
        this.factorization = factorization;
        users = factorization.shape().size(0);
        relations = factorization.shape().size(2);
        spectra = factorization.factors().stream()
                .map(factor -> new Spectrum(factor.singularValues(), factor.shrunkValues()))
                .toList();
        noCoupling = Matrix.zeros(
                spectra.get(0).width(), spectra.size() > 1 ? spectra.get(1).width() : 0);
    }

    /** The sides of the tensor, none of which may be 0. */
    public static Shape shape(int users, int relations) {
        return new Shape(Math.max(1, users), Math.max(1, users), Math.max(1, relations));
    }

    /** Those of a graph that has nothing to learn from. */
    public static DenseFactors zeros(int users, int relations) {
        Shape shape = shape(users, relations);
        float[] right = new float[Math.multiplyExact(shape.size(1), shape.size(2))];
        Factor zero = new Factor(0, new float[shape.size(0)], right, new double[1], new double[1]);
        return new DenseFactors(new Factorization(shape, 0, List.of(zero)));
    }

    static DenseFactors open(Sections in, int users, int relations) {
        List<Factor> factors = new ArrayList<>();
        for (int axis = 0; in.has("mode." + axis + ".left"); axis++) {
            Sections mode = in.in("mode." + axis);
            Spectrum spectrum = new Spectrum(mode);
            factors.add(new Factor(
                    axis,
                    mode.get("left").toFloats(),
                    mode.get("right").toFloats(),
                    spectrum.values(),
                    spectrum.shrunk()));
        }
        return new DenseFactors(
                new Factorization(shape(users, relations), in.get("offset", 1).toDoubles()[0], factors));
    }

    public Factorization factorization() {
        return factorization;
    }

    /** What they take in the heap. */
    public long bytes() {
        return factorization.factors().stream()
                .mapToLong(factor -> Float.BYTES * ((long) factor.left().length + factor.right().length))
                .sum();
    }

    /** Measures every target's rows. */
    public void measure(SearchOrders.Builder orders) {
        orders.measure(left(0), left(1), (from, to, lengths) -> {
            Matrix row = Matrix.zeros(1, first().width());
            for (int user = from; user < to; user++) {
                for (int relation = relations == 1 ? 0 : LinkGraph.ANY; relation < relations; relation++) {
                    readInbound(user, relation, row.data(), 0);
                    lengths.accept(user, relation, row);
                }
            }
        });
    }

    @Override
    public Sections sections() {
        Sections out = new Sections();
        out.put("offset", PackedArray.ofDoubles(new double[] {offset()}));
        for (Factor factor : factorization.factors()) {
            Sections mode = out.in("mode." + factor.axis());
            mode.put("left", PackedArray.ofFloats(factor.left()));
            mode.put("right", PackedArray.ofFloats(factor.right()));
            spectra.get(factor.axis()).write(mode);
        }
        return out;
    }

    @Override
    public List<Spectrum> spectra() {
        return spectra;
    }

    @Override
    public double offset() {
        return factorization.offset();
    }

    /** A number that is not finite in a right factor reaches the singular values, which were checked. */
    @Override
    public boolean isFinite() {
        return IntStream.range(0, spectra.size())
                .allMatch(axis -> Double.isFinite(left(axis).inner(left(axis))));
    }

    @Override
    public double predict(int source, int target, int relation) {
        return factorization.predict(source, target, relation);
    }

    @Override
    public void readSource(int user, float[] out, int at) {
        readMean(left(0).rowRange(user, user + 1), out, at);
    }

    @Override
    public void readTarget(int user, float[] out, int at) {
        readMean(left(1).rowRange(user, user + 1), out, at);
    }

    @Override
    public void readInbound(int target, int relation, float[] out, int at) {
        readMean(rows(right(0).everyRow(target, users, relations), relation), out, at);
    }

    @Override
    public void readOutbound(int source, int relation, float[] out, int at) {
        readMean(rows(right(1).everyRow(source, users, relations), relation), out, at);
    }

    @Override
    public boolean hasInbound(int target, int relation) {
        return true;
    }

    @Override
    public float[] amplification() {
        return Matrix.floats(first().width(), column -> 1);
    }

    @Override
    public Matrix coupling(int relation) {
        return noCoupling;
    }

    @Override
    public Matrix crossed(int relation) {
        return crossed.computeIfAbsent(relation, absent -> {
            Matrix product = Matrix.zeros(first().width(), second().width());
            KERNEL.multiplyAdd(
                    right(0).rowRange(relation * users, (relation + 1) * users).transposed(), left(1), product);
            return product;
        });
    }

    @Override
    public float[] thirdMode(int source, int relation) {
        if (spectra.size() < 3) {
            return new float[0];
        }
        Spectrum third = spectra.get(2);
        Matrix query = Matrix.zeros(1, third.width());
        readMean(rows(left(2), relation), query.data(), 0);
        query.scaleColumns(Matrix.floats(third.width(), third::kept));
        float[] terms = new float[users];
        KERNEL.gatherDots(
                IntStream.range(0, users).toArray(),
                terms,
                0,
                users,
                right(2).everyRow(source, users, users),
                query,
                0);
        return terms;
    }

    private static Matrix rows(Matrix byRelation, int relation) {
        return relation == LinkGraph.ANY ? byRelation : byRelation.rowRange(relation, relation + 1);
    }

    private static void readMean(Matrix rows, float[] out, int at) {
        Arrays.fill(out, at, at + rows.columns(), 0);
        float share = 1f / rows.rows();
        for (int row = 0; row < rows.rows(); row++) {
            for (int column = 0; column < rows.columns(); column++) {
                out[at + column] += share * rows.get(row, column);
            }
        }
    }

    /** A mode that the model lacks has no columns, so that the same code serves D = 1, 2 and 3. */
    private Matrix left(int axis) {
        return axis < spectra.size() ? matrix(factorization.factors().get(axis).left(), axis) : Matrix.zeros(users, 0);
    }

    private Matrix right(int axis) {
        return axis < spectra.size()
                ? matrix(factorization.factors().get(axis).right(), axis)
                : Matrix.zeros(users * relations, 0);
    }

    private Matrix matrix(float[] values, int axis) {
        int width = spectra.get(axis).width();
        return Matrix.wrap(values, values.length / width, width);
    }
}
