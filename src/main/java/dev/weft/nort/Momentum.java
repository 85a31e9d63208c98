package dev.weft.nort;

/** Chooses γ, how far past X each step starts. */
final class Momentum {
    /** The paper's p: γ is divided by it after a success and multiplied by it after a failure. */
    private static final double DECAY = 0.5;

    private final Solver solver;
    private double gamma;
    private int steps;

    Momentum(Solver solver, double first) {
        this.solver = solver;
        this.gamma = first;
    }

    /**
     * The γ for the next step.
     *
     * @param loss f(X)
     * @param objectiveRose whether the last step left the objective higher than it found it
     */
    double next(Iterates iterates, double loss, boolean objectiveRose) {
        int taken = steps++;
        if (taken == 0) {
            return 0;
        }
        return switch (solver) {
            case SNORT, GDPAN -> 0;
            case PA_APG -> (taken - 1.0) / (taken + 2);
            case NORT -> adapt(iterates, loss, objectiveRose);
        };
    }

    /**
     * Steps 5 to 9 of the paper's Algorithm 1. They compare whole objectives, but the penalty of an extrapolated point
     * has no cheap form. So the losses are compared, and a step that raised the objective counts as a failure too.
     */
    private double adapt(Iterates iterates, double loss, boolean objectiveRose) {
        double tried = gamma;
        boolean helps = !objectiveRose && iterates.loss(tried) <= loss;
        gamma = helps ? Math.min(tried / DECAY, 1) : tried * DECAY;
        return helps ? tried : 0;
    }
}
