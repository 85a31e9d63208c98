package dev.weft.train;

/** Watches a training run from the thread that runs it, and can stop it. */
@FunctionalInterface
public interface Monitor {
    Monitor SILENT = (stage, done, total) -> {};

    /**
     * A step has ended.
     *
     * @param stage a few words, such as "tuning"
     * @param total the most steps that the stage will take; 0 if that is not known
     */
    void progress(String stage, int done, int total);

    /** Once true, the run ends soon with a {@link java.util.concurrent.CancellationException}. */
    default boolean cancelled() {
        return Thread.currentThread().isInterrupted();
    }
}
