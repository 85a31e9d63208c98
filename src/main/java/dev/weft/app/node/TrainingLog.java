package dev.weft.app.node;

import dev.weft.train.fit.TrainingMonitor;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs a long run's progress now and then, and cancels it when its thread is interrupted or it is no longer wanted. */
final class TrainingLog implements TrainingMonitor {
    private static final Logger LOG = LoggerFactory.getLogger(TrainingLog.class);
    private static final Duration EVERY = Duration.ofSeconds(10);

    private final BooleanSupplier unwanted;
    private volatile long loggedNanos = System.nanoTime();

    TrainingLog(BooleanSupplier unwanted) {
        this.unwanted = unwanted;
    }

    /** Called as a run begins, so that a short one logs nothing. */
    void restart() {
        loggedNanos = System.nanoTime();
    }

    @Override
    public void progress(String stage, int done, int total) {
        if (System.nanoTime() - loggedNanos > EVERY.toNanos()) {
            LOG.info("Still {}, at step {}{}", stage, done, total > 0 ? " of at most " + total : "");
            restart();
        }
    }

    @Override
    public boolean cancelled() {
        return Thread.currentThread().isInterrupted() || unwanted.getAsBoolean();
    }
}
