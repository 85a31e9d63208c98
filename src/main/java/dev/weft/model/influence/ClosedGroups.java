package dev.weft.model.influence;

import dev.weft.model.graph.LinkGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Finds the old accounts that look like a ring: the main body of the network has no path to them, and they link far
 * more than its members do. A separate community that links as others do is left alone.
 */
record ClosedGroups(LinkGraph graph, int oldFrom) {
    private static final int STARTS = 3;

    /** There is a main body if so many of the accounts can be reached from one of them. */
    private static final double MOST = 2.0 / 3;

    private static final double TIMES_THE_MEAN = 2;

    BitSet among(BitSet accounts, int[] links) {
        int[] senders = accounts.stream().filter(user -> links[user] > 0).toArray();
        // A ring that links to the body reaches both, so the smaller reach is the body's own.
        BitSet body = IntStream.range(0, Math.min(STARTS, senders.length))
                .parallel()
                .mapToObj(at -> reached(senders[(int) ((2L * at + 1) * senders.length / (2 * STARTS))], accounts))
                .filter(reached -> reached.cardinality() >= MOST * accounts.cardinality())
                .min(Comparator.comparingInt(BitSet::cardinality))
                .orElse(accounts);
        double mean = body.stream().map(user -> links[user]).average().orElse(0);
        BitSet closed = new BitSet();
        BitSet unseen = (BitSet) accounts.clone();
        unseen.andNot(body);
        for (int start : senders) {
            if (unseen.get(start)) {
                IntList group = reach(start, unseen);
                if (group.intStream().map(user -> links[user]).average().orElse(0) > TIMES_THE_MEAN * mean) {
                    group.forEach(closed::set);
                }
            }
        }
        return closed;
    }

    private BitSet reached(int start, BitSet accounts) {
        BitSet unseen = (BitSet) accounts.clone();
        reach(start, unseen);
        unseen.xor(accounts);
        return unseen;
    }

    /** Those of the unseen to whom old links lead from the start. They are then seen. */
    private IntList reach(int start, BitSet unseen) {
        IntList reached = IntArrayList.of(start);
        unseen.clear(start);
        for (int at = 0; at < reached.size(); at++) {
            int user = reached.getInt(at);
            for (int cell = graph.start(user); cell < graph.end(user); cell++) {
                if (graph.firstAge(cell) >= oldFrom && unseen.get(graph.target(cell))) {
                    unseen.clear(graph.target(cell));
                    reached.add(graph.target(cell));
                }
            }
        }
        return reached;
    }
}
