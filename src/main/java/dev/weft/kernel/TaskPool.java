package dev.weft.kernel;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one fit, the caller's among them. Work is cut into tasks by its size alone and no two tasks write the
 * same place, so a result does not depend on how many threads there are.
 */
public final class TaskPool implements AutoCloseable {
    /** A piece of work over the indices from {@code from} up to {@code to}. */
    public interface RangeTask {
        void run(int from, int to);
    }

    private final int helpers;
    private final BooleanSupplier cancelled;
    private final ExecutorService pool;

    public TaskPool(int threads, BooleanSupplier cancelled) {
        this.helpers = threads - 1;
        this.cancelled = cancelled;
        this.pool = Executors.newFixedThreadPool(Math.max(1, helpers), work -> {
            Thread thread = new Thread(work, "nort-worker");
            thread.setDaemon(true);
            return thread;
        });
    }

    public static int pieces(int length, int pieceLength) {
        return (int) ((length + (long) pieceLength - 1) / pieceLength);
    }

    /** Runs the task over 0 up to {@code length}, in ranges of {@code pieceLength}. */
    public void forRanges(int length, int pieceLength, RangeTask task) {
        forEach(pieces(length, pieceLength), piece -> {
            int from = piece * pieceLength;
            task.run(from, from + Math.min(pieceLength, length - from));
        });
    }

    /** Runs tasks 0 up to {@code count} and returns when all have ended. */
    public void forEach(int count, IntConsumer task) {
        if (cancelled.getAsBoolean() || Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the fit was cancelled");
        }
        AtomicInteger next = new AtomicInteger();
        Semaphore ended = new Semaphore(0);
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        Runnable drain = () -> {
            int done = 0;
            for (int at = next.getAndIncrement(); at < count; at = next.getAndIncrement(), done++) {
                try {
                    task.accept(at);
                } catch (RuntimeException | Error e) {
                    failure.compareAndSet(null, e);
                }
            }
            ended.release(done);
        };
        for (int helper = 0; helper < Math.min(helpers, count - 1); helper++) {
            pool.execute(drain);
        }
        drain.run();
        // Counting tasks, not helpers, means that a helper which woke too late is not waited for.
        ended.acquireUninterruptibly(count);
        if (failure.get() instanceof RuntimeException e) {
            throw e;
        }
        if (failure.get() instanceof Error e) {
            throw e;
        }
    }

    @Override
    public void close() {
        pool.shutdownNow();
    }
}
