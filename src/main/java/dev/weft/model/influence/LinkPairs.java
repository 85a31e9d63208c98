package dev.weft.model.influence;

import dev.weft.model.array.Chunks;
import dev.weft.model.graph.LinkGraph;
import java.util.function.IntPredicate;

/**
 * A graph's distinct sources and targets. The defence counts these, so more events, more weight or more relations
 * between the same two accounts add nothing.
 */
record LinkPairs(LinkGraph graph) {
    @FunctionalInterface
    interface Visitor {
        /** The pair's cells run from {@code cell} up to {@code end}. */
        void accept(int source, int target, int cell, int end);
    }

    void forEach(Visitor visitor) {
        for (int source = 0; source < graph.users(); source++) {
            forEach(source, visitor);
        }
    }

    void forEach(int source, Visitor visitor) {
        for (int cell = graph.start(source), last = graph.end(source); cell < last; ) {
            int target = graph.target(cell);
            int end = cell + 1;
            while (end < last && graph.target(end) == target) {
                end++;
            }
            if (target != source) {
                visitor.accept(source, target, cell, end);
            }
            cell = end;
        }
    }

    /** The age of the pair's first event. */
    int age(int cell, int end) {
        int age = 0;
        for (int at = cell; at < end; at++) {
            age = Math.max(age, graph.firstAge(at));
        }
        return age;
    }

    boolean isReturned(int source, int target, IntPredicate established) {
        return established.test(target) && graph.reversed().find(source, target, LinkGraph.ANY) >= 0;
    }

    /** For each user, how many others they link to, less the established ones who link back. */
    int[] unreturned(IntPredicate established) {
        LinkGraph back = graph.reversed();
        int[] counts = new int[graph.users()];
        new Chunks(counts.length).forEach((from, to) -> {
            for (int user = from; user < to; user++) {
                int in = back.start(user);
                for (int cell = graph.start(user), previous = -1; cell < graph.end(user); cell++) {
                    int target = graph.target(cell);
                    while (in < back.end(user) && back.target(in) < target) {
                        in++;
                    }
                    boolean returned = in < back.end(user) && back.target(in) == target && established.test(target);
                    counts[user] += target == previous || target == user || returned ? 0 : 1;
                    previous = target;
                }
            }
        });
        return counts;
    }
}
