package dev.weft.nort;

import java.util.List;

/**
 * Where a fit stands after an iteration.
 *
 * @param iteration how many have run, from 1; it keeps counting through the stages of a path
 * @param seconds the time since the fit began
 * @param loss f(X)
 * @param objective the loss plus the penalty on each mode's shrunk singular values
 * @param penalty the penalty in force
 * @param ranks each mode's rank
 */
public record Progress(
        int iteration, double seconds, double loss, double objective, Penalty penalty, List<Integer> ranks) {
    /** Copies the ranks. */
    public Progress {
        ranks = List.copyOf(ranks);
    }
}
