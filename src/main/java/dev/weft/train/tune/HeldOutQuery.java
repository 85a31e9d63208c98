package dev.weft.train.tune;

import dev.weft.model.graph.LinkGraph;
import dev.weft.train.data.HoldoutSplit;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * A list to judge, and the held-out targets that it should hold.
 *
 * @param relation may be {@link LinkGraph#ANY}
 */
public record HeldOutQuery(int user, int relation, IntSet wanted) {

    /**
     * One for each user and relation with held-out links to users whom the training part knows, in random order.
     *
     * @param together whether to ask about all relations together instead
     */
    static List<HeldOutQuery> all(HoldoutSplit split, boolean together, long seed) {
        LinkGraph held = split.heldOut();
        List<HeldOutQuery> queries = new ArrayList<>();
        for (int user = 0; user < held.users(); user++) {
            Int2ObjectMap<IntSet> wanted = new Int2ObjectLinkedOpenHashMap<>(2);
            for (int cell = held.start(user); cell < held.end(user); cell++) {
                int target = held.target(cell);
                int relation = together ? LinkGraph.ANY : held.relation(cell);
                if (held.weight(cell) > 0
                        && split.knows(target)
                        && split.train().find(user, target, relation) < 0) {
                    wanted.computeIfAbsent(relation, absent -> new IntOpenHashSet(2))
                            .add(target);
                }
            }
            for (Int2ObjectMap.Entry<IntSet> entry : wanted.int2ObjectEntrySet()) {
                queries.add(new HeldOutQuery(user, entry.getIntKey(), entry.getValue()));
            }
        }
        Collections.shuffle(queries, new Random(seed));
        return queries;
    }

    /** The queries about one relation, of users whom the training part knows. */
    public static List<HeldOutQuery> ofKnownUsers(HoldoutSplit split, long seed) {
        return all(split, false, seed).stream()
                .filter(query -> split.knows(query.user))
                .toList();
    }

    /** Normalized discounted cumulative gain of a list of at most {@code k}. */
    double ndcg(int[] list, int k) {
        double gain = 0;
        double ideal = 0;
        for (int at = 0; at < list.length; at++) {
            gain += wanted.contains(list[at]) ? 1 / Math.log(at + 2) : 0;
        }
        for (int at = 0; at < Math.min(k, wanted.size()); at++) {
            ideal += 1 / Math.log(at + 2);
        }
        return gain / ideal;
    }

    double recall(int[] list) {
        int found = 0;
        for (int target : list) {
            found += wanted.contains(target) ? 1 : 0;
        }
        return found / (double) wanted.size();
    }

    double reciprocalRank(int[] list) {
        for (int at = 0; at < list.length; at++) {
            if (wanted.contains(list[at])) {
                return 1.0 / (at + 1);
            }
        }
        return 0;
    }
}
