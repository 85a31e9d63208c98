package dev.weft.model.graph;

import dev.weft.model.array.Chunks;
import dev.weft.model.array.PackedArray;
import dev.weft.model.array.Sections;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Numbers the (user, relation) groups that have so many ties that a sum over them is worth storing. A query works out
 * the sums of the others. The relation may be {@link LinkGraph#ANY}.
 *
 * <p>Sections: {@code starts}, for each user and one more, the first of their groups; {@code relations}, each group's
 * relation plus one.
 */
public final class LargeGroups {
    private final PackedArray starts;
    private final PackedArray relations;

    public LargeGroups(Sections in, int users) {
        starts = in.get("starts", users + 1L);
        relations = in.get("relations", starts.get(users));
        if (!starts.ascends()) {
            throw new IllegalArgumentException("its groups are out of order");
        }
    }

    /** Takes the groups with more ties than these, in one relation and in all together. */
    public static LargeGroups build(TieTable ties, int mostInOne, int mostInAll, Sections out) {
        int[] counts = new int[ties.users() + 1];
        List<IntArrayList> chunks = new Chunks(ties.users()).map((from, to) -> {
            IntArrayList found = new IntArrayList();
            for (int user = from; user < to; user++) {
                int before = found.size();
                long end = ties.end(user);
                if (ties.relations() > 1 && end - ties.start(user) > mostInAll) {
                    found.add(LinkGraph.ANY + 1);
                }
                for (long at = ties.start(user); end - at > mostInOne; ) {
                    int relation = TieTable.relation(ties.type(ties.entry(at)));
                    long next = ties.endOfRelation(at, end);
                    if (next - at > mostInOne) {
                        found.add(relation + 1);
                    }
                    at = next;
                }
                counts[user + 1] = found.size() - before;
            }
            return found;
        });
        Arrays.parallelPrefix(counts, Integer::sum);
        int[] all = chunks.stream().flatMapToInt(IntArrayList::intStream).toArray();
        out.put("starts", PackedArray.of(counts.length, user -> counts[user]));
        out.put("relations", PackedArray.of(all.length, group -> all[group]));
        return new LargeGroups(out, ties.users());
    }

    public long size() {
        return relations.length();
    }

    /** The first of the user's groups; one past the last user gives {@link #size}. */
    public long start(int user) {
        return starts.get(user);
    }

    public int relation(long group) {
        return relations.getInt(group) - 1;
    }

    /** The group's number, or a negative one if it is not large. */
    public long find(int user, int relation) {
        long end = start(user + 1);
        long group = relations.lowerBound(start(user), end, relation + 1);
        return group < end && relation(group) == relation ? group : -1;
    }
}
