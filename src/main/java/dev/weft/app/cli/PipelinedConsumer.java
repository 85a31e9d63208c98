package dev.weft.app.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** Passes items on, in order, from a second thread, so that making them and using them take a core each. */
final class PipelinedConsumer<T> implements Consumer<T>, AutoCloseable {
    /** Large enough that handing over costs nothing, and small enough to stay in the cache. */
    private static final int BATCH = 8192;

    private final Consumer<T> next;
    private final ExecutorService thread = Executors.newSingleThreadExecutor();
    private List<T> filling = new ArrayList<>(BATCH);
    private CompletableFuture<?> passing = CompletableFuture.completedFuture(null);

    PipelinedConsumer(Consumer<T> next) {
        this.next = next;
    }

    @Override
    public void accept(T item) {
        filling.add(item);
        if (filling.size() == BATCH) {
            handOver();
        }
    }

    /** Waits until everything has been passed on, and throws whatever that threw. */
    void finish() {
        handOver();
        passing.join();
    }

    private void handOver() {
        List<T> batch = filling;
        filling = new ArrayList<>(BATCH);
        passing.join();
        passing = CompletableFuture.runAsync(() -> batch.forEach(next), thread);
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }
}
