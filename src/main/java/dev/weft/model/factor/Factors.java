package dev.weft.model.factor;

import dev.weft.kernel.Matrix;
import dev.weft.model.array.Sections;
import dev.weft.model.graph.TieTable;
import java.util.List;

/**
 * A fitted tensor of source × target × relation. Immutable and safe for many threads. With D modes,
 *
 * <pre>
 * Xᵣ = offset + (U₁ d₁ R₁ᵣᵀ + R₂ᵣ d₂ U₂ᵀ + the third mode's term) / D          R₁ᵣ = Gᵣ F + U₂ Pᵣᵀ
 * </pre>
 *
 * The dense form stores R₁, so there G = R₁, F = 1 and P = 0. A relation may be {@link LinkGraph#ANY}, for the mean over
 * the relations. A method that reads a row overwrites as many floats as its mode is wide, from {@code at} on.
 */
public sealed interface Factors permits CompactFactors, DenseFactors {
    /** Opens either form. */
    static Factors open(Sections in, TieTable ties) {
        return in.has("cores") ? new CompactFactors(in, ties) : DenseFactors.open(in, ties.users(), ties.relations());
    }

    /** The arrays, as a model file holds them. */
    Sections sections();

    /** Each mode's singular values. */
    List<Spectrum> spectra();

    default Spectrum first() {
        return spectra().get(0);
    }

    default Spectrum second() {
        return spectra().size() > 1 ? spectra().get(1) : Spectrum.NONE;
    }

    double offset();

    boolean isFinite();

    /** X at one cell of one relation. */
    double predict(int source, int target, int relation);

    /** U₁[user]. */
    void readSource(int user, float[] out, int at);

    /** U₂[user]. */
    void readTarget(int user, float[] out, int at);

    /** Gᵣ[target]. */
    void readInbound(int target, int relation, float[] out, int at);

    /** R₂ᵣ[source]. */
    void readOutbound(int source, int relation, float[] out, int at);

    /** Whether Gᵣ[target] may differ from zero. */
    boolean hasInbound(int target, int relation);

    /** F. */
    float[] amplification();

    /** Pᵣ. */
    Matrix coupling(int relation);

    /** R₁ᵣᵀ U₂. */
    Matrix crossed(int relation);

    /** The third mode's term for each target, before the division by D. Empty without that mode. */
    float[] thirdMode(int source, int relation);
}
