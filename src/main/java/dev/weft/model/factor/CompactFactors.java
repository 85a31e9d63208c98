package dev.weft.model.factor;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.array.BFloat16;
import dev.weft.model.array.PackedArray;
import dev.weft.model.array.QuantizedRows;
import dev.weft.model.array.Sections;
import dev.weft.model.graph.LargeGroups;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.graph.TieTable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The factors of {@code links} in two modes, in the form that {@link Gains} derives: U₁, U₂, one number a cell and k ×
 * k numbers a relation. A row of G or H is a sum over one user's ties, and is stored only where those are many.
 *
 * <p>Sections: {@code first} and {@code second}, each a mode's {@code values} and {@code shrunk} as doubles, its U as
 * {@link QuantizedRows}, and its stored rows of G or H, likewise, under {@code sums} with their {@code groups}; {@code
 * cells}, for each tie of the {@link TieTable} T at the cell out, above T at the cell in, as {@link BFloat16}; {@code
 * cores}, each relation's S as floats; {@code a}, a double.
 */
public final class CompactFactors implements Factors {
    private static final Kernel KERNEL = Kernel.best();

    private final Sections sections;
    private final TieTable ties;
    private final PackedArray cells;
    private final PackedArray cores;
    private final Gains gains;
    private final Gains flipped;
    private final float[] amplification;
    private final float[] secondAmplification;
    private final int width;
    private final Mode sources;
    private final Mode targets;
    private final Map<Integer, Couplings> couplings = new ConcurrentHashMap<>();

    /** P for each mode, and U₁ᵀ Z U₂. */
    private record Couplings(Matrix first, Matrix secondTransposed, Matrix crossed) {}

    /** A mode's U, and its products with T: G for the first mode, and H for the second. */
    private final class Mode {
        final QuantizedRows basis;
        final LargeGroups groups;
        final QuantizedRows sums;
        final int shift;

        Mode(Sections in, int shift) {
            this.shift = shift;
            basis = new QuantizedRows(in, ties.users(), width);
            groups = new LargeGroups(in.in("groups"), ties.users());
            sums = new QuantizedRows(in.in("sums"), groups.size(), width);
        }

        void readSum(int user, int asked, float[] out, int at) {
            int relation = asked == LinkGraph.ANY && ties.relations() == 1 ? 0 : asked;
            long group = groups.find(user, relation);
            if (group >= 0) {
                sums.read(group, out, at);
                return;
            }
            Arrays.fill(out, at, at + width, 0);
            float share = relation == LinkGraph.ANY ? 1f / ties.relations() : 1;
            long end = ties.end(user);
            for (long tie = ties.start(user, relation); tie < end; tie++) {
                long entry = ties.entry(tie);
                if (relation != LinkGraph.ANY && TieTable.relation(ties.type(entry)) != relation) {
                    break;
                }
                basis.add(ties.other(entry), share * BFloat16.decode(cells.get(tie) >>> shift), out, at);
            }
        }
    }

    CompactFactors(Sections in, TieTable ties) {
        sections = in;
        this.ties = ties;
        gains = new Gains(
                new Spectrum(in.in("first")),
                new Spectrum(in.in("second")),
                in.get("a", 1).toDoubles()[0]);
        width = gains.first().width();
        if (width == 0
                || width % Kernel.WIDTH_UNIT != 0
                || width != gains.second().width()) {
            throw new IllegalArgumentException("its factors have no usable width");
        }
        flipped = gains.flipped();
        amplification = gains.amplification();
        secondAmplification = flipped.amplification();
        cells = in.get("cells", ties.size());
        cores = in.get("cores", (long) ties.relations() * width * width);
        sources = new Mode(in.in("first"), 0);
        targets = new Mode(in.in("second"), BFloat16.BITS);
    }

    /** A value of the section {@code cells}. */
    public static long cell(float out, float in) {
        return (long) BFloat16.encode(out) << BFloat16.BITS | BFloat16.encode(in);
    }

    /** T at a tie's cell out. */
    public float outboundWeight(long tie) {
        return BFloat16.decode(cells.get(tie) >>> BFloat16.BITS);
    }

    /** Sᵣ. */
    public Matrix core(int relation) {
        if (relation != LinkGraph.ANY) {
            return Matrix.of(width, width, (p, q) -> cores.getFloat(((long) relation * width + p) * width + q));
        }
        Matrix mean = Matrix.zeros(width, width);
        for (int each = 0; each < ties.relations(); each++) {
            mean.add(1f / ties.relations(), core(each));
        }
        return mean;
    }

    private Couplings couplings(int relation) {
        return couplings.computeIfAbsent(relation, absent -> {
            Matrix s = core(relation);
            return new Couplings(
                    gains.coupling(s),
                    flipped.coupling(s.transposed()).transposed().times(1),
                    gains.crossed(s));
        });
    }

    @Override
    public Sections sections() {
        return sections;
    }

    @Override
    public List<Spectrum> spectra() {
        return List.of(gains.first(), gains.second());
    }

    @Override
    public double offset() {
        return 0;
    }

    @Override
    public boolean isFinite() {
        Matrix mean = core(LinkGraph.ANY);
        return sources.basis.isFinite() && targets.basis.isFinite() && Double.isFinite(mean.inner(mean));
    }

    @Override
    public double predict(int source, int target, int relation) {
        float[] rows = new float[4 * width];
        readSource(source, rows, 0);
        readInbound(target, relation, rows, width);
        readOutbound(source, relation, rows, 2 * width);
        readTarget(target, rows, 3 * width);
        Matrix coupled = Matrix.zeros(1, width);
        KERNEL.multiplyAdd(
                Matrix.of(1, width, (row, p) -> rows[p] * gains.first().kept(p)), coupling(relation), coupled);
        double sum = 0;
        for (int p = 0; p < width; p++) {
            sum += rows[p] * gains.first().kept(p) * amplification[p] * rows[width + p]
                    + (coupled.get(0, p) + rows[2 * width + p] * gains.second().kept(p)) * rows[3 * width + p];
        }
        return sum / 2;
    }

    @Override
    public void readSource(int user, float[] out, int at) {
        sources.basis.read(user, out, at);
    }

    @Override
    public void readTarget(int user, float[] out, int at) {
        targets.basis.read(user, out, at);
    }

    @Override
    public void readInbound(int target, int relation, float[] out, int at) {
        sources.readSum(target, relation, out, at);
    }

    /** R₂ = Z U₂ = H F₂ + U₁ P₂ᵀ. */
    @Override
    public void readOutbound(int source, int relation, float[] out, int at) {
        Matrix own = Matrix.zeros(1, width);
        Matrix sum = Matrix.zeros(1, width);
        readSource(source, own.data(), 0);
        targets.readSum(source, relation, sum.data(), 0);
        sum.scaleColumns(secondAmplification);
        KERNEL.multiplyAdd(own, couplings(relation).secondTransposed, sum);
        System.arraycopy(sum.data(), 0, out, at, width);
    }

    @Override
    public boolean hasInbound(int target, int relation) {
        return ties.start(target, relation) < ties.end(target, relation);
    }

    @Override
    public float[] amplification() {
        return amplification;
    }

    @Override
    public Matrix coupling(int relation) {
        return couplings(relation).first;
    }

    @Override
    public Matrix crossed(int relation) {
        return couplings(relation).crossed;
    }

    @Override
    public float[] thirdMode(int source, int relation) {
        return new float[0];
    }
}
