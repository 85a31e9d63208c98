package dev.weft.model.array;

import dev.weft.kernel.TaskPool;
import java.util.List;
import java.util.stream.IntStream;

/** Cuts a range of users into chunks for threads. The cuts depend on the size alone, so results do too. */
public record Chunks(int length) {
    private static final int MOST = 64;
    private static final int SHORTEST = 256;

    /** The work on one chunk. */
    @FunctionalInterface
    public interface Task<T> {
        T run(int from, int to);
    }

    /** The same with no result. */
    @FunctionalInterface
    public interface Action {
        void run(int from, int to);
    }

    /** Each chunk's result, in order. */
    public <T> List<T> map(Task<T> task) {
        int step = Math.max(SHORTEST, length / MOST + 1);
        return IntStream.range(0, TaskPool.pieces(length, step))
                .parallel()
                .mapToObj(chunk -> task.run(chunk * step, (int) Math.min(length, (chunk + 1L) * step)))
                .toList();
    }

    public void forEach(Action action) {
        map((from, to) -> {
            action.run(from, to);
            return true;
        });
    }
}
