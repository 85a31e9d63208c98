package dev.weft.train.fit;

import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.nort.Factor;
import dev.weft.nort.Nort;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Works out whether a fit would find room in the heap, before it allocates anything large.
 *
 * @param held the bytes of what stays in memory meanwhile, such as the model that is serving
 */
public record HeapBudget(long heap, long held) {
    /** The collector needs the rest, to place arrays this large. */
    private static final double USABLE = 0.85;

    /** The parallel collector keeps a ninth of -Xmx from the program, and rounds its spaces down. */
    private static final double LEAST_SHARE_OF_XMX = 0.87;

    /** The graph in both directions, and the neighbour lists. */
    private static final int MODEL_BYTES_PER_CELL = 48;

    private static final int TABLE_BYTES_PER_CELL = 50;
    private static final int BYTES_PER_NAME = 120;
    private static final int INDEX_BYTES_PER_USER_AND_RELATION = 64;

    /** This JVM's heap, beside a model that stays in it. */
    public static HeapBudget beside(@Nullable Model model) {
        HeapBudget empty = new HeapBudget(Runtime.getRuntime().maxMemory(), 0);
        return model == null ? empty : empty.holding(model);
    }

    HeapBudget holding(Model model) {
        long floats = 0;
        for (Factor factor : model.factors().factors()) {
            floats += (long) factor.left().length + factor.right().length;
        }
        return new HeapBudget(heap, held + floats * Float.BYTES + besideFactors(model.graph()));
    }

    /** Beside one more model, of two modes and this rank. */
    public HeapBudget holdingOneOf(LinkGraph graph, int rank) {
        long floats = 2L * rank * graph.users() * (graph.relations() + 1);
        return new HeapBudget(heap, held + floats * Float.BYTES + besideFactors(graph));
    }

    public boolean allows(Nort nort, LinkGraph graph, long tensorCells) {
        return needed(nort, graph, tensorCells) <= heap;
    }

    /** Says what would be needed, and how to make do. */
    public IllegalStateException refusal(Nort nort, LinkGraph graph, long tensorCells, int rank) {
        double needed = needed(nort, graph, tensorCells);
        String task = String.format(
                Locale.ROOT, "%,d users in %,d relations at rank %d", graph.users(), graph.relations(), rank);
        return new IllegalStateException(
                needed >= Long.MAX_VALUE
                        ? task + " need a longer array than Java has: lower the rank or the modes, or merge relations"
                        : String.format(
                                Locale.ROOT,
                                "%s need a heap of %,d MiB and there are %,d: raise it (JAVA_OPTS=-Xmx%dm), lower the"
                                        + " rank or the modes, or merge relations",
                                task,
                                mebibytes(needed),
                                heap >> 20,
                                mebibytes(needed / LEAST_SHARE_OF_XMX)));
    }

    private double needed(Nort nort, LinkGraph graph, long tensorCells) {
        double table = (double) graph.cells() * TABLE_BYTES_PER_CELL;
        return (table + held + besideFactors(graph) + nort.bytesNeeded(Model.shape(graph), tensorCells)) / USABLE;
    }

    private static long besideFactors(LinkGraph graph) {
        return (long) graph.cells() * MODEL_BYTES_PER_CELL
                + graph.users() * (BYTES_PER_NAME + (graph.relations() + 1L) * INDEX_BYTES_PER_USER_AND_RELATION);
    }

    private static long mebibytes(double bytes) {
        return (long) Math.ceil(bytes / (1 << 20));
    }
}
