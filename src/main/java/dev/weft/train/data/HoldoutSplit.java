package dev.weft.train.data;

import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.LinkGraph;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The cells in two parts: those to train on, and those held out to judge by.
 *
 * <p>In an undirected relation a link and its mirror image always fall on the same side. In a split by time, the
 * training part is set back to how it stood at the cut, as nearly as a cell's first and last times allow.
 *
 * @param byTime whether the newest links were held out, and not random ones
 */
public record HoldoutSplit(LinkGraph train, LinkGraph heldOut, boolean byTime) {
    /** A relation is undirected if this share of its links are written both ways. */
    private static final double UNDIRECTED = 0.9;

    private static final int SAMPLED_CELLS = 100_000;

    /** Whether the cells span enough history that the newest are a fair test, and not an accident of loading. */
    public static boolean spansTime(LinkGraph graph) {
        return oldest(graph) > AgeScale.OLDEST / 8;
    }

    public static int oldest(LinkGraph graph) {
        return IntStream.range(0, graph.cells()).map(graph::firstAge).max().orElse(0);
    }

    /**
     * Holds out a share of the cells. Cells of one age are drawn at random.
     *
     * @param fold from 0; each holds out other cells, by time the next older share
     */
    public static HoldoutSplit of(LinkGraph graph, double share, int fold, boolean byTime, long seed) {
        long[] keys = keys(graph, byTime, seed);
        int step = keys.length / SAMPLED_CELLS + 1;
        long[] sample = IntStream.range(0, keys.length / step)
                .mapToLong(at -> keys[at * step])
                .sorted()
                .toArray();
        if (sample.length == 0) {
            return new HoldoutSplit(graph, graph, byTime);
        }
        long from = fold == 0 ? Long.MIN_VALUE : sample[(int) (fold * share * sample.length)];
        long to = sample[(int) ((fold + 1) * share * sample.length)];
        boolean[] held = new boolean[keys.length];
        boolean[] kept = new boolean[keys.length];
        for (int cell = 0; cell < keys.length; cell++) {
            held[cell] = from <= keys[cell] && keys[cell] < to;
            kept[cell] = keys[cell] >= to || (!byTime && keys[cell] < from);
        }
        return new HoldoutSplit(part(graph, kept, (int) (to >>> 32)), part(graph, held, 0), byTime);
    }

    /** The order of holding out: the age in the high half if by time, and a hash in the low. */
    private static long[] keys(LinkGraph graph, boolean byTime, long seed) {
        boolean[] undirected = undirected(graph);
        LinkGraph back = graph.reversed();
        long[] keys = new long[graph.cells()];
        Arrays.fill(keys, (byTime ? (long) AgeScale.OLDEST << 32 : 0) | 0xFFFFFFFFL); // Self-links stay.
        IntStream.range(0, graph.users()).parallel().forEach(user -> {
            graph.forEachTie(user, (other, relation, out, in) -> {
                if (out >= 0) {
                    boolean paired = undirected[relation] && in >= 0;
                    long pair = paired && other < user ? (long) other << 32 | user : (long) user << 32 | other;
                    long hash = HashCommon.murmurHash3(HashCommon.murmurHash3(pair + HashCommon.mix(seed)) + relation);
                    long age = paired ? Math.min(graph.firstAge(out), back.firstAge(in)) : graph.firstAge(out);
                    keys[out] = (byTime ? age << 32 : 0) | hash >>> 32;
                }
            });
        });
        return keys;
    }

    public static boolean isAllUndirected(LinkGraph graph) {
        boolean[] undirected = undirected(graph);
        return IntStream.range(0, undirected.length).allMatch(relation -> undirected[relation]);
    }

    private static boolean[] undirected(LinkGraph graph) {
        long[] links = new long[graph.relations()];
        long[] returned = new long[graph.relations()];
        for (int user = 0; user < graph.users(); user++) {
            graph.forEachTie(user, (other, relation, out, in) -> {
                links[relation] += out >= 0 ? 1 : 0;
                returned[relation] += out >= 0 && in >= 0 ? 1 : 0;
            });
        }
        boolean[] undirected = new boolean[links.length];
        for (int relation = 0; relation < links.length; relation++) {
            undirected[relation] = returned[relation] >= UNDIRECTED * links[relation];
        }
        return undirected;
    }

    /** The chosen cells as they stood when {@code cut} was the present. */
    private static LinkGraph part(LinkGraph graph, boolean[] chosen, int cut) {
        int[] counts = new int[graph.users()];
        for (int user = 0; user < graph.users(); user++) {
            for (int cell = graph.start(user); cell < graph.end(user); cell++) {
                counts[user] += chosen[cell] ? 1 : 0;
            }
        }
        int oldest = oldest(graph);
        double stretch = oldest > cut ? oldest / (double) (oldest - cut) : 0;
        LinkGraph.Builder builder = new LinkGraph.Builder(counts, graph.relations());
        for (int user = 0; user < graph.users(); user++) {
            for (int cell = graph.start(user); cell < graph.end(user); cell++) {
                if (chosen[cell]) {
                    int first = Math.max(cut, graph.firstAge(cell));
                    int last = graph.lastAge(cell);
                    float weight = graph.weight(cell);
                    if (last < cut) {
                        // Its later events would tell who is active after the cut. Only the first is sure to be before.
                        weight = Math.min(weight, 1);
                        last = first;
                    }
                    builder.add(
                            user,
                            graph.target(cell),
                            graph.relation(cell),
                            weight,
                            (int) ((first - cut) * stretch),
                            (int) ((last - cut) * stretch));
                }
            }
        }
        return builder.build();
    }

    public String label() {
        return byTime ? "newest" : "random";
    }

    /** Whether the user has any cell in the training part. */
    public boolean knows(int user) {
        LinkGraph back = train.reversed();
        return train.start(user) < train.end(user) || back.start(user) < back.end(user);
    }
}
