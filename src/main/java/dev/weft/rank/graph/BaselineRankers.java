package dev.weft.rank.graph;

import dev.weft.model.LinkGraph;
import dev.weft.rank.graph.DegreeStats.Stat;
import dev.weft.rank.query.TopK;
import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleOpenHashMap;
import java.util.BitSet;
import java.util.function.IntPredicate;

/** The simple methods that quality figures stand beside. Each lists targets by number. Safe for many threads. */
public final class BaselineRankers {
    /** A neighbour with more ties than this adds almost nothing to an Adamic-Adar score, at a great cost. */
    private static final int MAX_ADAMIC_ADAR_DEGREE = 50_000;

    private final LinkGraph graph;
    private final GraphIndex structure;

    public BaselineRankers(LinkGraph graph) {
        this(graph, new GraphIndex(graph));
    }

    public BaselineRankers(LinkGraph graph, GraphIndex structure) {
        this.graph = graph;
        this.structure = structure;
    }

    /** The most links received in the relation. */
    public int[] popular(int user, int relation, int k) {
        return structure
                .leaders(relation, Stat.IN, k, open(graph, user, relation))
                .users();
    }

    /** The same, with a half-life of 2% of the history. */
    public int[] trending(int user, int relation, int k) {
        return structure
                .leaders(relation, Stat.IN_LATELY, k, open(graph, user, relation))
                .users();
    }

    /** The same, with a half-life of 0.15%: better where activity thinned out towards the end. */
    public int[] surging(int user, int relation, int k) {
        return structure
                .leaders(relation, Stat.IN_NOW, k, open(graph, user, relation))
                .users();
    }

    /** Σ 1/log(degree) over common neighbours, in any relation and direction. */
    public int[] adamicAdar(int user, int relation, int k) {
        NeighbourLists neighbours = structure.neighbours;
        Int2DoubleOpenHashMap scores = new Int2DoubleOpenHashMap();
        for (int first = neighbours.start(user); first < neighbours.end(user); first++) {
            int middle = NeighbourLists.other(neighbours.entry(first));
            int degree = neighbours.degree(middle);
            if (NeighbourLists.opensPair(neighbours.entry(first)) && degree > 1 && degree <= MAX_ADAMIC_ADAR_DEGREE) {
                float weight = (float) (1 / Math.log(degree));
                for (int second = neighbours.start(middle); second < neighbours.end(middle); second++) {
                    long entry = neighbours.entry(second);
                    scores.addTo(NeighbourLists.other(entry), NeighbourLists.opensPair(entry) ? weight : 0);
                }
            }
        }
        TopK best = new TopK(Math.min(k, scores.size()));
        IntPredicate open = open(graph, user, relation);
        for (Int2DoubleMap.Entry entry : scores.int2DoubleEntrySet()) {
            if ((float) entry.getDoubleValue() >= best.floor() && open.test(entry.getIntKey())) {
                best.offer(entry.getIntKey(), (float) entry.getDoubleValue());
            }
        }
        return best.ranked().users();
    }

    public static IntPredicate open(LinkGraph graph, int user, int relation) {
        BitSet closed = new BitSet();
        closed.set(user);
        for (int cell = graph.start(user); cell < graph.end(user); cell++) {
            if (relation == LinkGraph.ANY || graph.relation(cell) == relation) {
                closed.set(graph.target(cell));
            }
        }
        return target -> !closed.get(target);
    }
}
