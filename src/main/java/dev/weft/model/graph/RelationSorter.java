package dev.weft.model.graph;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;

/** A stable counting sort of one user's ties by relation, whose cost does not grow with the relations they lack. */
final class RelationSorter {
    private final int[] next;
    private final IntArrayList added = new IntArrayList();
    private final IntArrayList present = new IntArrayList();
    private int[] order = new int[0];

    RelationSorter(int relations) {
        next = new int[relations];
    }

    void add(int relation) {
        added.add(relation);
        if (next[relation]++ == 0) {
            present.add(relation);
        }
    }

    /** The places at which the ties were added, in their sorted order. The sorter then starts afresh. */
    int[] takeOrder() {
        order = IntArrays.grow(order, added.size(), 0);
        Arrays.sort(present.elements(), 0, present.size());
        for (int at = 0, start = 0; at < present.size(); at++) {
            int count = next[present.getInt(at)];
            next[present.getInt(at)] = start;
            start += count;
        }
        for (int at = 0; at < added.size(); at++) {
            order[next[added.getInt(at)]++] = at;
        }
        for (int at = 0; at < present.size(); at++) {
            next[present.getInt(at)] = 0;
        }
        added.clear();
        present.clear();
        return order;
    }
}
