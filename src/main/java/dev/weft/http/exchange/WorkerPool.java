package dev.weft.http.exchange;

import dev.weft.http.api.HttpProblem;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Threads for work that blocks. Unlike Vert.x's own pool its queue is bounded, so overload is refused at once. */
public final class WorkerPool implements AutoCloseable {
    private final Vertx vertx;
    private final String work;
    private final ThreadPoolExecutor pool;

    /** {@code work} names what waits, in the plural, for messages and thread names. */
    public WorkerPool(Vertx vertx, String work, int threads, int queued) {
        this.vertx = vertx;
        this.work = work;
        this.pool = new ThreadPoolExecutor(
                threads,
                threads,
                0,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(queued),
                new DefaultThreadFactory("weft-" + work, true));
    }

    /** Runs the task, and completes on the caller's event loop with what it returned or threw. */
    public <T> Future<T> run(Supplier<T> task) {
        Context caller = vertx.getOrCreateContext();
        Promise<T> result = Promise.promise();
        try {
            pool.execute(() -> {
                try {
                    T value = task.get();
                    caller.runOnContext(now -> result.complete(value));
                } catch (RuntimeException | Error e) {
                    caller.runOnContext(now -> result.fail(e));
                }
            });
            return result.future();
        } catch (RejectedExecutionException e) {
            return Future.failedFuture(
                    pool.isShutdown()
                            ? HttpProblem.unavailable("this node is shutting down")
                            : new HttpProblem(429, "too many " + work + " are waiting: slow down and try again"));
        }
    }

    int waiting() {
        return pool.getQueue().size();
    }

    @Override
    public void close() {
        pool.shutdownNow();
    }
}
