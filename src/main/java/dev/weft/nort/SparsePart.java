package dev.weft.nort;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.kernel.TaskPool;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * The sparse summand S of Z, and its products.
 *
 * <p>Every product gathers: one task owns an output row and reads the rows that its cells point at, so nothing is
 * locked. That takes two orders of the cells for each mode, and the modes share them: sorted by (i, k, j), the cells
 * give both S⟨0⟩·B and S⟨1⟩ᵀ·Q.
 */
final class SparsePart {
    /** Enough to span a community, whose members read the same rows. */
    private static final int MAX_MAJORS_PER_TASK = 2048;

    /** Many tasks even for a small tensor, since one hub can hold a large share of the cells. */
    private static final int MIN_FIBER_TASKS = 32;

    private static final int CELLS_PER_TASK = 1 << 13;

    /** What is done with one fiber, whose cells are at the positions {@code from} up to {@code to}. */
    private interface FiberTask {
        void run(int major, int minor, int from, int to);
    }

    /** One order of the cells, with S's values in that order. */
    private static final class Sorted {
        final Fibers fibers;
        final float[] values;

        Sorted(Fibers fibers) {
            this.fibers = fibers;
            this.values = new float[fibers.leaf.length];
        }
    }

    private final Kernel kernel;
    private final TaskPool workers;
    private final List<Sorted> sorted;

    SparsePart(Problem problem, Kernel kernel, TaskPool workers) {
        this.kernel = kernel;
        this.workers = workers;
        List<Fibers.Order> orders = orders(problem.modes());
        Sorted[] built = new Sorted[orders.size()];
        workers.forEach(
                built.length, at -> built[at] = new Sorted(problem.tensor().fibers(orders.get(at))));
        sorted = List.of(built);
    }

    /** Orders in which each mode's axis is the major index once and the leaf once. */
    static List<Fibers.Order> orders(List<Unfolding> modes) {
        if (modes.size() == 3) {
            return List.of(new Fibers.Order(0, 1), new Fibers.Order(1, 2), new Fibers.Order(2, 0));
        }
        int one = modes.get(0).axis();
        int other = modes.size() == 2
                ? modes.get(1).axis()
                : Modes.byLength(modes.get(0).shape())
                        .filter(axis -> axis != one)
                        .findFirst()
                        .orElseThrow();
        int minor = Unfolding.thirdAxis(one, other);
        return List.of(new Fibers.Order(one, minor), new Fibers.Order(other, minor));
    }

    /** Sets S from one value for each of the tensor's cells. */
    void set(float[] byCell) {
        for (Sorted order : sorted) {
            workers.forRanges(byCell.length, CELLS_PER_TASK, (from, to) -> {
                for (int position = from; position < to; position++) {
                    order.values[position] = byCell[order.fibers.cell[position]];
                }
            });
        }
    }

    /** out += S⟨mode⟩ · right. */
    void addTimes(Unfolding mode, Matrix right, Matrix out) {
        Sorted order = sortedWith(Fibers.Order::major, mode);
        Matrix[] slices = mode.slices(right, order.fibers.order.minor());
        forFibers(
                order.fibers,
                (major, minor, from, to) ->
                        kernel.gatherAdd(order.fibers.leaf, order.values, from, to, slices[minor], out, major));
    }

    /** out += S⟨mode⟩ᵀ · left. */
    void addTransposeTimes(Unfolding mode, Matrix left, Matrix out) {
        Sorted order = sortedWith(Fibers.Order::leaf, mode);
        Matrix[] slices = mode.slices(out, order.fibers.order.minor());
        forFibers(
                order.fibers,
                (major, minor, from, to) ->
                        kernel.gatherAdd(order.fibers.leaf, order.values, from, to, left, slices[minor], major));
    }

    /** byCell += share · fold(left · rightᵀ) on the observed cells. It uses S as scratch: {@link #set} it again. */
    void addSamples(Unfolding mode, Matrix left, Matrix right, float share, float[] byCell) {
        Sorted order = sortedWith(Fibers.Order::leaf, mode);
        Matrix[] slices = mode.slices(right, order.fibers.order.minor());
        forFibers(
                order.fibers,
                (major, minor, from, to) ->
                        kernel.gatherDots(order.fibers.leaf, order.values, from, to, left, slices[minor], major));
        workers.forRanges(byCell.length, CELLS_PER_TASK, (from, to) -> {
            for (int position = from; position < to; position++) {
                byCell[order.fibers.cell[position]] += share * order.values[position];
            }
        });
    }

    private Sorted sortedWith(ToIntFunction<Fibers.Order> part, Unfolding mode) {
        return sorted.stream()
                .filter(order -> part.applyAsInt(order.fibers.order) == mode.axis())
                .findFirst()
                .orElseThrow();
    }

    private void forFibers(Fibers fibers, FiberTask task) {
        int majorsPerTask = Math.min(MAX_MAJORS_PER_TASK, TaskPool.pieces(fibers.majors, MIN_FIBER_TASKS));
        workers.forRanges(fibers.majors, majorsPerTask, (first, end) -> {
            // One slice at a time, so that neighbouring majors find its rows still in the cache.
            for (int minor = 0; minor < fibers.minors; minor++) {
                for (int major = first; major < end; major++) {
                    int fiber = major * fibers.minors + minor;
                    if (fibers.start[fiber] < fibers.start[fiber + 1]) {
                        task.run(major, minor, fibers.start[fiber], fibers.start[fiber + 1]);
                    }
                }
            }
        });
    }
}
