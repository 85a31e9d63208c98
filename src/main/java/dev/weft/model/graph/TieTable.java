package dev.weft.model.graph;

import dev.weft.model.array.Chunks;
import dev.weft.model.array.PackedArray;
import dev.weft.model.array.Sections;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import it.unimi.dsi.fastutil.longs.LongLists;
import java.io.Serializable;

/**
 * Each user's ties. A tie is the cells between the user and one other in one relation, in either direction, so it
 * stands in both users' lists. A list is ordered by relation, then by the other user. Self-links are left out.
 * Immutable.
 *
 * <p>Sections, with each value's fields from the high bits down:
 *
 * <ul>
 *   <li>{@code starts}: for each user and one more, the first of their ties
 *   <li>{@code entries}: what a walk reads. The other user; the type; a bit that is set in just one of the ties
 *       between two users; the age of the newer cell (13 bits)
 *   <li>{@code inbound}: the cell towards the user. Its weight's code plus one, or 0 if there is no such cell; the age
 *       of its last event (13); that of its first (13). The cell from the user is in the other's list.
 *   <li>{@code shape}: the number of relations; 1 if a weight's code is its float's bits, and 0 if it is the weight
 * </ul>
 */
public final class TieTable implements Serializable {
    private static final long serialVersionUID = 1;
    /** A type is four times the relation plus these, for each cell whose weight is above zero. */
    private static final int OUT = 1;

    private static final int IN = 2;
    private static final int DIRECTION_BITS = 2;

    /** How many {@link #directions} there are. */
    public static final int DIRECTIONS = 1 << DIRECTION_BITS;

    private static final int AGE_BITS = 13;
    private static final int AGE_MASK = (1 << AGE_BITS) - 1;
    private static final int AGE_SHIFT = Character.SIZE - AGE_BITS;
    private static final int OPENS_PAIR = 1 << AGE_BITS;
    private static final int TYPE_SHIFT = AGE_BITS + 1;

    private final PackedArray starts;
    private final PackedArray entries;
    private final PackedArray inbound;
    private final int relations;
    private final boolean rawWeights;
    private final int otherShift;
    private final int typeMask;

    public TieTable(Sections in) {
        starts = in.get("starts");
        entries = in.get("entries", starts.get(starts.length() - 1));
        inbound = in.get("inbound", entries.length());
        relations = in.get("shape", 2).getInt(0);
        rawWeights = in.get("shape").get(1) == 1;
        otherShift = otherShift(relations);
        typeMask = (1 << (otherShift - TYPE_SHIFT)) - 1;
    }

    private static int otherShift(int relations) {
        return TYPE_SHIFT + DIRECTION_BITS + PackedArray.bitsFor(Math.max(0, relations - 1));
    }

    public static TieTable build(LinkGraph graph, Sections out) {
        return build(graph, largestWeight(graph), out);
    }

    /** The same for a part of a graph, given the whole's {@link #largestWeight}. Its lists are those of the part's rows. */
    public static TieTable build(LinkGraph graph, float largest, Sections out) {
        graph.reversed();
        int[] counts = new int[graph.users()];
        Chunks chunks = new Chunks(graph.users());
        chunks.forEach((from, to) -> {
            for (int user = from; user < to; user++) {
                counts[user] = graph.ties(user);
            }
        });
        long[] starts = new long[counts.length + 1];
        for (int user = 0; user < counts.length; user++) {
            starts[user + 1] = starts[user] + counts[user];
        }
        boolean raw = largest > 1 << 24;
        int weightBits = raw ? Float.SIZE : PackedArray.bitsFor((long) largest + 1);
        int entryBits = otherShift(graph.relations()) + PackedArray.bitsFor(graph.allUsers());
        out.put("starts", PackedArray.of(starts));
        out.put("entries", PackedArray.zeros(starts[counts.length], entryBits));
        out.put("inbound", PackedArray.zeros(starts[counts.length], weightBits + 2 * AGE_BITS));
        out.put("shape", PackedArray.of(graph.relations(), raw ? 1 : 0));
        TieTable table = new TieTable(out);
        chunks.forEach((from, to) -> table.new Packer(graph).pack(from, to));
        return table;
    }

    /** The largest weight, or infinity if one is not a whole number from 0. */
    public static float largestWeight(LinkGraph graph) {
        return new Chunks(graph.cells())
                .map((from, to) -> largestWeight(graph, from, to)).stream().reduce(0f, Math::max);
    }

    private static float largestWeight(LinkGraph graph, int from, int to) {
        float largest = 0;
        for (int cell = from; cell < to; cell++) {
            float weight = graph.weight(cell);
            if (weight > largest || weight < 0 || weight != (int) weight) {
                largest = weight > 0 && weight == (int) weight ? weight : Float.POSITIVE_INFINITY;
            }
        }
        return largest;
    }

    /** Encodes one user's ties at a time, and sorts them by relation. */
    private final class Packer implements LinkGraph.Ties {
        final LinkGraph graph;
        final LinkGraph back;
        final RelationSorter sorter = new RelationSorter(relations);
        final LongArrayList walked = new LongArrayList();
        final LongArrayList cells = new LongArrayList();
        int lastOpened;

        Packer(LinkGraph graph) {
            this.graph = graph;
            back = graph.reversed();
        }

        void pack(int from, int to) {
            try (PackedArray.Writer entryWriter = entries.writer(start(from));
                    PackedArray.Writer cellWriter = inbound.writer(start(from))) {
                for (int user = from; user < to; user++) {
                    lastOpened = -1;
                    walked.clear();
                    cells.clear();
                    graph.forEachTie(user, this);
                    int[] order = sorter.takeOrder();
                    for (int at = 0; at < walked.size(); at++) {
                        entryWriter.add(walked.getLong(order[at]));
                        cellWriter.add(cells.getLong(order[at]));
                    }
                }
            }
        }

        @Override
        public void accept(int other, int relation, int out, int in) {
            int type = type(relation, out >= 0 && graph.weight(out) > 0, in >= 0 && back.weight(in) > 0);
            int age = Math.min(
                    out < 0 ? AgeScale.OLDEST : graph.lastAge(out), in < 0 ? AgeScale.OLDEST : back.lastAge(in));
            boolean opens = isPositive(type) && other != lastOpened;
            lastOpened = opens ? other : lastOpened;
            sorter.add(relation);
            walked.add((long) other << otherShift
                    | (long) type << TYPE_SHIFT
                    | (opens ? OPENS_PAIR : 0)
                    | age >> AGE_SHIFT);
            cells.add(in < 0 ? 0 : cell(back.weight(in), back.lastAge(in), back.firstAge(in)));
        }

        private long cell(float weight, int lastAge, int firstAge) {
            long code = rawWeights ? Integer.toUnsignedLong(Float.floatToRawIntBits(weight)) : (long) weight;
            return ((code + 1) << AGE_BITS | lastAge >> AGE_SHIFT) << AGE_BITS | firstAge >> AGE_SHIFT;
        }
    }

    /** Throws {@link IllegalArgumentException} unless sections that came from outside make a table. */
    public void validate() {
        if (!starts.ascends() || new Chunks(users()).map(this::isSound).contains(false)) {
            throw new IllegalArgumentException("its ties are out of order or out of range");
        }
    }

    private boolean isSound(int from, int to) {
        for (int user = from; user < to; user++) {
            long last = -1;
            for (long tie = start(user), end = end(user); tie < end; tie++) {
                long entry = entry(tie);
                long key = (long) relation(type(entry)) << 32 | other(entry);
                if (key <= last || entry >>> otherShift >= users() || relation(type(entry)) >= relations) {
                    return false;
                }
                last = key;
            }
        }
        return true;
    }

    public int users() {
        return (int) starts.length() - 1;
    }

    public int relations() {
        return relations;
    }

    /** Twice the number of tied pairs in each relation. */
    public long size() {
        return entries.length();
    }

    public long start(int user) {
        return starts.get(user);
    }

    public long end(int user) {
        return starts.get(user + 1L);
    }

    /** The first of the user's ties in this relation, or where it would be. */
    public long start(int user, int relation) {
        return relation == LinkGraph.ANY ? start(user) : lowerBound(start(user), end(user), relation, 0);
    }

    public long end(int user, int relation) {
        return relation == LinkGraph.ANY ? end(user) : start(user, relation + 1);
    }

    /** One past the last tie of this one's relation, in a list that ends at {@code end}. */
    public long endOfRelation(long tie, long end) {
        return lowerBound(tie + 1, end, relation(type(entry(tie))) + 1, 0);
    }

    /** The tie in the user's list, or a negative number. */
    public long find(int user, int other, int relation) {
        long end = end(user);
        long tie = lowerBound(start(user), end, relation, other);
        return tie < end && other(entry(tie)) == other && relation(type(entry(tie))) == relation ? tie : -1;
    }

    /** The ties in the user's list with this other user, in any relation. */
    public LongList between(int user, int other) {
        LongList found = LongLists.emptyList();
        long end = end(user);
        for (long at = start(user); at < end; ) {
            int relation = relation(type(entry(at)));
            at = lowerBound(at, end, relation, other);
            if (at < end && other(entry(at)) == other && relation(type(entry(at))) == relation) {
                found = found.isEmpty() ? new LongArrayList(2) : found;
                found.add(at);
            }
            at = lowerBound(at, end, relation + 1, 0);
        }
        return found;
    }

    private long lowerBound(long from, long to, int relation, int other) {
        long wanted = (long) relation << 32 | other;
        long low = from;
        for (long high = to; low < high; ) {
            long middle = (low + high) >>> 1;
            long entry = entry(middle);
            if ((((long) relation(type(entry)) << 32) | other(entry)) < wanted) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Whether there is a cell from source to target in any relation, whatever its weight. */
    public boolean links(int source, int target) {
        LongList ties = between(target, source);
        return !ties.isEmpty() && ties.longStream().anyMatch(tie -> exists(inbound(tie)));
    }

    /** The cell, as {@link #inbound} gives it. */
    public long cell(int source, int target, int relation) {
        long tie = find(target, source, relation);
        return tie < 0 ? 0 : inbound(tie);
    }

    public long entry(long tie) {
        return entries.get(tie);
    }

    /** The least stride at which a list of this length gives at most so many entries. */
    public static long stride(long length, int most) {
        return Math.max(1, (length - 1) / most + 1);
    }

    /** Reads the entries from one tie up to another, every so-manyth, and returns how many. */
    public int entries(long from, long to, long stride, long[] out) {
        int count = (int) ((to - from + stride - 1) / stride);
        if (stride == 1) {
            entries.read(from, count, out);
        } else {
            for (int at = 0; at < count; at++) {
                out[at] = entries.get(from + at * stride);
            }
        }
        return count;
    }

    public int other(long entry) {
        return (int) (entry >>> otherShift);
    }

    public int type(long entry) {
        return (int) (entry >>> TYPE_SHIFT) & typeMask;
    }

    /** True of exactly one of the positive ties between two users. */
    public static boolean opensPair(long entry) {
        return (entry & OPENS_PAIR) != 0;
    }

    /** The same as 1 or 0. */
    public static int pairsOpened(long entry) {
        return ((int) entry & OPENS_PAIR) >>> AGE_BITS;
    }

    public static int age(long entry) {
        return ((int) entry & AGE_MASK) << AGE_SHIFT;
    }

    /** The tie's cell towards the user, for {@link #exists}, {@link #weight} and the two ages to read. */
    public long inbound(long tie) {
        return inbound.get(tie);
    }

    public static boolean exists(long cell) {
        return cell != 0;
    }

    public float weight(long cell) {
        long code = (cell >>> (2 * AGE_BITS)) - 1;
        return rawWeights ? Float.intBitsToFloat((int) code) : code;
    }

    public static int lastAge(long cell) {
        return age(cell >>> AGE_BITS);
    }

    public static int firstAge(long cell) {
        return age(cell);
    }

    /** An age at the precision that the table keeps. */
    public static int rounded(int age) {
        return (age >> AGE_SHIFT) << AGE_SHIFT;
    }

    /** A tie's type is its relation and its directions: out, in, both, or neither where no weight is above zero. */
    public static int type(int relation, boolean out, boolean in) {
        return relation << DIRECTION_BITS | (out ? OUT : 0) | (in ? IN : 0);
    }

    /** How many types there are, with room for one relation that the model does not know. */
    public int types() {
        return (relations + 1) << DIRECTION_BITS;
    }

    public static int relation(int type) {
        return type >>> DIRECTION_BITS;
    }

    /** The type without its relation. */
    public static int directions(int type) {
        return type & (OUT | IN);
    }

    public static boolean goesOut(int type) {
        return (type & OUT) != 0;
    }

    public static boolean comesIn(int type) {
        return (type & IN) != 0;
    }

    public static boolean isPositive(int type) {
        return (type & (OUT | IN)) != 0;
    }

    /** Whether a tie of this type is in the relation, which may be {@link LinkGraph#ANY}. */
    public static boolean isIn(int type, int relation) {
        return LinkGraph.covers(relation, relation(type));
    }

    /** Whether it is a link out in it. */
    public static boolean isLink(int type, int relation) {
        return goesOut(type) && isIn(type, relation);
    }
}
