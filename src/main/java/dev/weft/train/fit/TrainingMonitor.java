package dev.weft.train.fit;

import java.util.concurrent.CancellationException;

/** Watches a training run from the thread that runs it, and can stop it. */
@FunctionalInterface
public interface TrainingMonitor {
    TrainingMonitor SILENT = (stage, done, total) -> {};

    /**
     * A step has ended.
     *
     * @param stage a few words, such as "tuning"
     * @param total the most steps that the stage will take; 0 if that is not known
     */
    void progress(String stage, int done, int total);

    /** Reports a step, and ends the run if it was cancelled. */
    default void step(String stage, int done, int total) {
        if (cancelled()) {
            throw new CancellationException("training was cancelled");
        }
        progress(stage, done, total);
    }

    /** Once true, the run ends soon with a {@link CancellationException}. */
    default boolean cancelled() {
        return Thread.currentThread().isInterrupted();
    }
}
