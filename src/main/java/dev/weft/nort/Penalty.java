package dev.weft.nort;

import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;

/**
 * The price λ κ(σ) of one singular value. The nonconvex kinds charge large values less than the nuclear norm does, and
 * so bias them less.
 *
 * @param kind which κ
 * @param lambda the strength λ, at least 0; 0 gives a plain truncated SVD
 * @param theta the shape θ, whose meaning and domain each {@link Kind} gives
 */
public record Penalty(Kind kind, double lambda, double theta) {
    /** The families of penalty. */
    public enum Kind {
        /** Log-sum: λ log(1 + σ/θ), with θ &gt; 0. */
        LSP,
        /** Capped ℓ1: λ min(σ, θ), with θ &gt; 0. */
        CAPPED_L1,
        /** Truncated nuclear norm: nothing for the θ largest values and λσ for the rest, with θ a whole number. */
        TNN,
        /** Smoothly clipped absolute deviation: the slope at σ is min(λ, max(θλ − σ, 0) / (θ − 1)), with θ &gt; 2. */
        SCAD,
        /** Minimax concave: the slope at σ is max(λ − σ/θ, 0), with θ &gt; 1. */
        MCP,
        /** The convex nuclear norm: λσ. It ignores θ. */
        NUCLEAR;

        /**
         * The penalty of this kind that removes singular values under about {@code cutoff}, with θ to match.
         *
         * @param cutoff c, above 0
         * @param singularValues those of the tensor at hand, from which TNN counts how many are above 2c
         * @return LSP(c², c), capped-ℓ1(c, 2c), TNN(c, count), SCAD(c, 3.7), MCP(c, 3) or nuclear(c)
         */
        public Penalty atCutoff(double cutoff, double... singularValues) {
            return switch (this) {
                case LSP -> new Penalty(this, cutoff * cutoff, cutoff);
                case CAPPED_L1 -> new Penalty(this, cutoff, 2 * cutoff);
                case TNN ->
                    new Penalty(this, cutoff, (double) Arrays.stream(singularValues)
                            .filter(value -> value > 2 * cutoff)
                            .count());
                case SCAD -> new Penalty(this, cutoff, 3.7);
                case MCP -> new Penalty(this, cutoff, 3);
                case NUCLEAR -> new Penalty(this, cutoff, 0);
            };
        }

        /** {@return the name that the command line uses, such as {@code capped-l1}} */
        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /**
     * Checks the parameters.
     *
     * @throws IllegalArgumentException if one is outside its domain
     */
    public Penalty {
        Objects.requireNonNull(kind, "kind");
        Require.that(Double.isFinite(lambda) && lambda >= 0, "lambda must be finite and at least 0, not " + lambda);
        Require.that(Double.isFinite(theta), "theta must be finite, not " + theta);
        String refusal = "theta of " + kind + " is " + theta + ": it must be ";
        switch (kind) {
            case LSP, CAPPED_L1 -> Require.that(theta > 0, refusal + "above 0");
            case TNN -> Require.that(theta >= 0 && theta == Math.rint(theta), refusal + "a whole number from 0");
            case SCAD -> Require.that(theta > 2, refusal + "above 2");
            case MCP -> Require.that(theta > 1, refusal + "above 1");
            case NUCLEAR -> {}
        }
    }

    /** {@return no penalty: only the rank limit holds the fit back} */
    public static Penalty none() {
        return new Penalty(Kind.NUCLEAR, 0, 0);
    }

    /**
     * The price of one singular value.
     *
     * @param sigma σ, at least 0
     * @param position its place among the singular values, from 0 for the largest
     * @return λ κ(σ)
     */
    public double value(double sigma, int position) {
        return switch (kind) {
            case LSP -> lambda * Math.log1p(sigma / theta);
            case CAPPED_L1 -> lambda * Math.min(sigma, theta);
            case TNN -> position < theta ? 0 : lambda * sigma;
            case SCAD -> {
                double curved = Math.max(0, Math.min(sigma, theta * lambda) - lambda);
                yield lambda * Math.min(sigma, theta * lambda) - curved * curved / (2 * (theta - 1));
            }
            case MCP -> {
                double curved = Math.min(sigma, theta * lambda);
                yield lambda * curved - curved * curved / (2 * theta);
            }
            case NUCLEAR -> lambda * sigma;
        };
    }

    /**
     * The proximal map.
     *
     * @param s a singular value
     * @param position its place among the singular values, from 0 for the largest
     * @param step the length of the step, above 0
     * @return argmin over y ≥ 0 of ½ (y − s)² + step · λ κ(y)
     */
    public double shrink(double s, int position, double step) {
        double best = 0;
        double bestCost = s * s / 2;
        for (double y : candidates(s, step)) {
            double cost = (y - s) * (y - s) / 2 + step * value(y, position);
            if (y > 0 && cost < bestCost) {
                best = y;
                bestCost = cost;
            }
        }
        return best;
    }

    /**
     * κ is smooth in pieces, so the minimum is at 0 or at the stationary point of a piece. One that falls outside its
     * piece does no harm: it is priced by the true κ, and loses.
     */
    private double[] candidates(double s, double step) {
        double soft = s - step * lambda;
        return switch (kind) {
            case LSP -> {
                // The larger root of (y − s)(y + θ) + step·λ = 0.
                double discriminant = (s + theta) * (s + theta) - 4 * step * lambda;
                yield discriminant < 0 ? new double[0] : new double[] {(s - theta + Math.sqrt(discriminant)) / 2};
            }
            case CAPPED_L1, TNN -> new double[] {soft, s};
            case SCAD -> new double[] {soft, ((theta - 1) * s - step * theta * lambda) / (theta - 1 - step), s};
            case MCP -> new double[] {soft / (1 - step / theta), s};
            case NUCLEAR -> new double[] {soft};
        };
    }

    /** The paper's L: the steepest slope of κ. */
    double lipschitz() {
        return kind == Kind.LSP ? 1 / theta : 1;
    }
}
