package dev.weft.nort;

import java.util.List;
import java.util.OptionalDouble;

/** What a fit returns: the model, and how it was reached. */
public final class Fit {
    private final Factorization factors;
    private final Penalty penalty;
    private final List<Progress> history;
    private final boolean converged;
    private final OptionalDouble validationRmse;

    Fit(
            Factorization factors,
            Penalty penalty,
            List<Progress> history,
            boolean converged,
            OptionalDouble validationRmse) {
        this.factors = factors;
        this.penalty = penalty;
        this.history = List.copyOf(history);
        this.converged = converged;
        this.validationRmse = validationRmse;
    }

    /** {@return the completed tensor} */
    public Factorization factors() {
        return factors;
    }

    /** {@return the penalty of the last iteration: the one to give a warm start} */
    public Penalty penalty() {
        return penalty;
    }

    /** {@return one entry for each iteration, in order} */
    public List<Progress> history() {
        return history;
    }

    /** {@return whether the objective had settled, as against the iterations or the time running out} */
    public boolean converged() {
        return converged;
    }

    /** {@return the error on the cells that a path held out, before it refitted on them; empty if it held none out} */
    public OptionalDouble validationRmse() {
        return validationRmse;
    }

    Fit validatedAt(double rmse) {
        return new Fit(factors, penalty, history, converged, OptionalDouble.of(rmse));
    }
}
