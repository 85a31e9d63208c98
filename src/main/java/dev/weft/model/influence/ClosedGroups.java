package dev.weft.model.influence;

import dev.weft.model.graph.LinkGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Finds the old accounts that look like a ring: the main body of the network has no path to them, and they link far
 * more than its members do. A separate community that links as others do is left alone.
 */
record ClosedGroups(LinkGraph graph, int oldFrom) {
    private static final int STARTS = 5;
    private static final int BODIES = 2;

    /** There is a main body if so many of the accounts can be reached from one of them. */
    private static final double MOST = 2.0 / 3;

    private static final double TIMES_THE_MEAN = 2;

    BitSet among(BitSet accounts, int[] links) {
        int[] senders = accounts.stream().filter(user -> links[user] > 0).toArray();
        // A ring that links to the body reaches both, so the smaller reach is the body's own.
        BitSet body = IntStream.range(0, Math.min(STARTS, senders.length))
                .mapToObj(at -> reach(senders[(int) ((2L * at + 1) * senders.length / (2 * STARTS))], accounts))
                .filter(reached -> reached.cardinality() >= MOST * accounts.cardinality())
                .limit(BODIES)
                .min(Comparator.comparingInt(BitSet::cardinality))
                .orElse(accounts);
        double mean = body.stream().map(user -> links[user]).average().orElse(0);
        BitSet closed = new BitSet();
        accounts.stream()
                .filter(user -> !body.get(user) && links[user] > TIMES_THE_MEAN * mean)
                .forEach(closed::set);
        return closed;
    }

    private BitSet reach(int start, BitSet among) {
        BitSet reached = new BitSet();
        IntArrayList waiting = IntArrayList.of(start);
        reached.set(start);
        while (!waiting.isEmpty()) {
            int user = waiting.popInt();
            for (int cell = graph.start(user); cell < graph.end(user); cell++) {
                if (graph.firstAge(cell) >= oldFrom && !reached.get(graph.target(cell))) {
                    reached.set(graph.target(cell));
                    waiting.add(graph.target(cell));
                }
            }
        }
        reached.and(among);
        return reached;
    }
}
