package dev.weft.nort;

import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The values behind a {@link Nort}, which documents them. It changes only fresh copies, before it shares them. */
final class Settings implements Cloneable {
    /** A step just under 1/ρ, where ρ = 1 is the Lipschitz constant of the loss's gradient. */
    static final double SAFE_TAU = 1.01;

    Solver solver = Solver.NORT;
    int rank = 64;

    /** How many of the longest axes to regularize; 0 chooses. Ignored when {@link #axes} are given. */
    int modes;

    List<Integer> axes = List.of();
    double zeroWeight;

    /** Empty for the paper's τ, which depends on the penalty. */
    OptionalDouble tau = OptionalDouble.of(SAFE_TAU);

    double firstMomentum = 0.1;
    int iterations = 500;
    double tolerance = 1e-4;
    double seconds = Double.POSITIVE_INFINITY;
    long seed = 1;
    int threads = Runtime.getRuntime().availableProcessors();

    @Nullable
    Factorization warmStart;

    Consumer<Progress> listener = progress -> {};
    BooleanSupplier cancelled = () -> false;

    void limitTime(Duration limit) {
        seconds = limit.toMillis() / 1e3;
    }

    @Override
    public Settings clone() {
        try {
            return (Settings) super.clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
