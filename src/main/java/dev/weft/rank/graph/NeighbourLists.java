package dev.weft.rank.graph;

import dev.weft.model.AgeScale;
import dev.weft.model.LinkGraph;
import dev.weft.rank.query.UserLinks;
import java.util.stream.IntStream;

/**
 * Each user's ties, both directions in one list, packed for walking: one long for each (other user, relation), which is
 * 16 bytes a cell. Cells whose weight is not positive are left out. Immutable.
 */
public final class NeighbourLists {
    private static final int OUT = 0;
    private static final int IN = 1;
    private static final int BOTH = 2;
    private static final int DIRECTIONS = 3;

    // An entry, from the high bits down: the other user (32), the type (18), first of its pair (1), age (13).
    private static final int TYPE_SHIFT = 14;
    private static final int TYPE_MASK = (1 << 18) - 1;
    private static final int OPENS_PAIR = 1 << 13;
    private static final int AGE_SHIFT = 3;

    private final int types;
    private final int[] starts;
    private final int[] ends;
    private final int[] degrees;
    private final long[] entries;

    NeighbourLists(LinkGraph graph) {
        LinkGraph back = graph.reversed();
        types = DIRECTIONS * (graph.relations() + 1);
        starts = new int[graph.users()];
        ends = new int[graph.users()];
        degrees = new int[graph.users()];
        entries = new long[2 * graph.cells()];
        IntStream.range(0, graph.users()).parallel().forEach(user -> {
            starts[user] = graph.start(user) + back.start(user);
            ends[user] = starts[user];
            graph.forEachTie(user, (other, relation, out, in) -> {
                boolean isOut = out >= 0 && graph.weight(out) > 0;
                boolean isIn = in >= 0 && back.weight(in) > 0;
                if (isOut || isIn) {
                    int age = Math.min(
                            isOut ? graph.lastAge(out) : AgeScale.OLDEST, isIn ? back.lastAge(in) : AgeScale.OLDEST);
                    append(user, other, type(relation, isOut, isIn), age);
                }
            });
        });
    }

    private void append(int user, int other, int type, int age) {
        boolean opensPair = ends[user] == starts[user] || other(entries[ends[user] - 1]) != other;
        degrees[user] += opensPair ? 1 : 0;
        entries[ends[user]++] =
                (long) other << 32 | (long) type << TYPE_SHIFT | (opensPair ? OPENS_PAIR : 0) | age >> AGE_SHIFT;
    }

    /** How many types there are, with room for one relation that the model does not know. */
    int types() {
        return types;
    }

    int start(int user) {
        return starts[user];
    }

    int end(int user) {
        return ends[user];
    }

    /** How many others the user has any tie with. */
    public int degree(int user) {
        return degrees[user];
    }

    long entry(int at) {
        return entries[at];
    }

    static int other(long entry) {
        return (int) (entry >>> 32);
    }

    static int type(long entry) {
        return (int) (entry >>> TYPE_SHIFT) & TYPE_MASK;
    }

    /** True of exactly one of the entries between two users. */
    static boolean opensPair(long entry) {
        return (entry & OPENS_PAIR) != 0;
    }

    static int age(long entry) {
        return ((int) entry & (OPENS_PAIR - 1)) << AGE_SHIFT;
    }

    /** A tie's type is its relation and its direction: out, in or both. */
    public static int type(int relation, boolean out, boolean in) {
        return DIRECTIONS * relation + (!in ? OUT : out ? BOTH : IN);
    }

    public static int type(UserLinks.Tie tie) {
        return type(tie.relation(), tie.outWeight() > 0, tie.inWeight() > 0);
    }

    static int relation(int type) {
        return type / DIRECTIONS;
    }

    static boolean goesOut(int type) {
        return type % DIRECTIONS != IN;
    }

    static boolean comesIn(int type) {
        return type % DIRECTIONS != OUT;
    }

    /** Whether a tie of this type is a link out in the relation, which may be {@link LinkGraph#ANY}. */
    static boolean isLink(int type, int relation) {
        return goesOut(type) && (relation == LinkGraph.ANY || relation(type) == relation);
    }
}
