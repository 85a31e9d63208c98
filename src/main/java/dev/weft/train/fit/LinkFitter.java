package dev.weft.train.fit;

import dev.weft.model.Model;
import dev.weft.nort.Penalty;
import java.util.function.Function;

/** Fits one {@link LinkTensor}. Each method reports its iterations to {@code progress}, as so many of so many. */
interface LinkFitter {
    /** How long a fit goes on. */
    enum Effort {
        /** From nothing, or to settle under other hyperparameters. */
        FULL,
        /** Enough to judge a change of one hyperparameter. */
        TRIAL,
        /** Enough to take in a few percent more links. */
        UPDATE
    }

    @FunctionalInterface
    interface Progress {
        void accept(int done, int total);
    }

    /** From nothing. {@code penalty} is given the tensor's own singular values. */
    FitResult cold(Function<double[], Penalty> penalty, Progress progress);

    /** From a model of the same users, which was fitted to other cells or under other hyperparameters. */
    FitResult refit(Model start, Function<double[], Penalty> penalty, Effort effort, Progress progress);

    /** From the model that the input was numbered after, under its penalty. */
    FitResult warm(Model previous, Penalty penalty, Progress progress);
}
