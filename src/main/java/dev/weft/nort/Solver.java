package dev.weft.nort;

/** The paper's four solvers. They share the penalties, the partial SVD and the stopping rule. */
public enum Solver {
    /** The proximal average on factors, with adaptive momentum. The fastest, and the default. */
    NORT,
    /** NORT without momentum. An iteration costs about half as much time and memory, and more of them are needed. */
    SNORT,
    /** The proximal average on a dense tensor. It takes the same steps as {@link #SNORT}. */
    GDPAN,
    /** The proximal average on dense tensors with Nesterov's momentum. Convex: it takes only the nuclear norm. */
    PA_APG;

    boolean isDense() {
        return this == GDPAN || this == PA_APG;
    }

    boolean hasMomentum() {
        return this == NORT || this == PA_APG;
    }
}
