package dev.weft.nort;

import java.util.List;
import java.util.function.Predicate;

/**
 * Tells a descent when its held-out error is above a bound and still rising. Fitting the noise is the slowest part of a
 * path, and there is no need to see it through.
 */
final class OverfitWatch implements Predicate<List<Term>> {
    private static final int ITERATIONS_BETWEEN_LOOKS = 8;

    private final SparseTensor validation;
    private final double offset;
    private final double bound;
    private int iterations;
    private double lastRmse = Double.POSITIVE_INFINITY;

    OverfitWatch(SparseTensor validation, double offset, double bound) {
        this.validation = validation;
        this.offset = offset;
        this.bound = bound;
    }

    @Override
    public boolean test(List<Term> terms) {
        if (++iterations % ITERATIONS_BETWEEN_LOOKS != 0) {
            return false;
        }
        double before = lastRmse;
        lastRmse = validation.rmse(cell -> {
            double sum = 0;
            for (Term term : terms) {
                sum += term.at(validation, cell);
            }
            return offset + sum / terms.size();
        });
        return lastRmse > Math.max(bound, before);
    }
}
