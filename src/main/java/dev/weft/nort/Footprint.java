package dev.weft.nort;

import java.util.List;
import java.util.Locale;

/** The memory that a fit needs, worked out before any of it is allocated. */
final class Footprint {
    private static final double MAX_ARRAY = Integer.MAX_VALUE - 32;

    /** The share of the heap that a fit may plan on. The collector needs room to place arrays this large. */
    private static final double USABLE_HEAP = 0.8;

    private static final int TENSOR_BYTES_PER_CELL = 16;
    private static final int PREDICTION_BYTES_PER_CELL = 8;

    /** A leaf, a cell number and a value, in each order that the cells are sorted into. */
    private static final int ORDER_BYTES_PER_CELL = 12;

    private Footprint() {}

    /** Bytes, or {@link Long#MAX_VALUE} if some array would be too long. */
    static long bytes(List<Unfolding> modes, Solver solver, int rank, long cells) {
        int generations = solver.hasMomentum() ? 2 : 1;
        Shape shape = modes.get(0).shape();
        double floats = 0;
        double longestArray = (double) cells;
        for (Unfolding mode : modes) {
            double left = (double) mode.rows() * mode.width(rank);
            double right = (double) mode.columns() * mode.width(rank);
            floats += 2 * left + generations * (left + right);
            longestArray = Math.max(longestArray, Math.max(left, right));
        }
        double bytes = (double) cells * (TENSOR_BYTES_PER_CELL + PREDICTION_BYTES_PER_CELL);
        if (solver.isDense()) {
            floats += generations * shape.volume();
            longestArray = Math.max(longestArray, shape.volume());
        }
        for (Fibers.Order order : SparsePart.orders(modes)) {
            double fibers = (double) shape.size(order.major()) * shape.size(order.minor());
            bytes += (double) cells * ORDER_BYTES_PER_CELL + fibers * Integer.BYTES;
            longestArray = Math.max(longestArray, fibers);
        }
        return longestArray > MAX_ARRAY ? Long.MAX_VALUE : (long) (bytes + floats * Float.BYTES);
    }

    static boolean fits(long bytes) {
        return bytes <= USABLE_HEAP * (double) Runtime.getRuntime().maxMemory();
    }

    static void require(List<Unfolding> modes, Solver solver, int rank, long cells) {
        long bytes = bytes(modes, solver, rank, cells);
        if (fits(bytes)) {
            return;
        }
        String task =
                solver + " on a " + modes.get(0).shape() + " tensor with " + modes.size() + " modes of rank " + rank;
        String smaller = solver.isDense() ? "use NORT, which forms no dense tensor" : "lower the rank or the modes";
        throw new TooLargeException(
                bytes == Long.MAX_VALUE
                        ? task + " needs a longer array than Java has: " + smaller
                        : String.format(
                                Locale.ROOT,
                                "%s needs a heap of %,d MiB and has %,d: raise -Xmx, or %s",
                                task,
                                (long) (bytes / USABLE_HEAP) >> 20,
                                Runtime.getRuntime().maxMemory() >> 20,
                                smaller));
    }
}
