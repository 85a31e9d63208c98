package dev.weft.rank.blend;

import static dev.weft.kernel.FastLog.log;

import dev.weft.kernel.Matrix;
import dev.weft.model.AgeScale;
import dev.weft.model.LinkGraph;
import dev.weft.rank.factor.InnerProductIndex;
import dev.weft.rank.graph.DegreeStats;
import dev.weft.rank.graph.DegreeStats.Stat;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.graph.LiftTable;
import dev.weft.rank.graph.NeighbourLists;
import dev.weft.rank.graph.PathCounter;
import dev.weft.rank.graph.PathCounter.Sum;
import dev.weft.rank.query.UserLinks;
import java.util.Arrays;

/**
 * Fills in the {@link Feature}s of one query's candidates. Most are log(1 + x/unit), where the unit is about the least
 * x that means anything. Features of time stay 0 on a graph that has too little history.
 */
final class FeatureExtractor {
    // One over the unit of each kind of sum.
    private static final float PER_SHARE = 100;
    private static final float PER_PATH = 1000;
    private static final float PER_FADED_PATH = 100_000;
    private static final float PER_FADED_CELL = 16;

    private final GraphIndex structure;
    private final DegreeStats activity;
    private final int relation;
    private final int[] targets;
    /** How many of the targets the model knows: guests come last. */
    private final int known;

    private final float timed;
    private final float[] values;

    FeatureExtractor(GraphIndex structure, int relation, int[] targets) {
        this.structure = structure;
        this.relation = relation;
        this.targets = targets;
        activity = structure.activity;
        int guest = Arrays.binarySearch(targets, structure.users);
        known = guest < 0 ? -guest - 1 : guest;
        timed = activity.isTimed() ? 1 : 0;
        values = new float[targets.length * Feature.COUNT];
    }

    Matrix matrix() {
        return Matrix.wrap(values, targets.length, Feature.COUNT);
    }

    /** Scores count as a share of the best, since their size says more about the user than about the target. */
    void ofFactors(InnerProductIndex index, InnerProductIndex.Probe probe, InnerProductIndex.Probe anyRelation) {
        float[] scores = new float[known];
        float[] second = new float[known];
        float[] secondOfAny = new float[known];
        index.score(anyRelation, targets, known, scores, secondOfAny);
        index.score(probe, targets, known, scores, second);
        float best = largest(scores);
        float bestOfAny = largest(secondOfAny);
        float length = index.length(probe);
        for (int row = 0; row < known; row++) {
            float share = ratio(scores[row], best);
            set(row, Feature.FACTOR_SHARE, share);
            set(row, Feature.FACTOR_LOG, log(PER_SHARE * Math.max(0, share)));
            set(row, Feature.FACTOR_SECOND_MODE, ratio(second[row], best));
            set(row, Feature.FACTOR_COSINE, ratio(scores[row], length * index.length(targets[row])));
            set(row, Feature.FACTOR_ANY_RELATION, log(PER_SHARE * Math.max(0, ratio(secondOfAny[row], bestOfAny))));
        }
        setAll(Feature.OWN_BEST_FACTOR, log(PER_PATH * best));
    }

    void ofPaths(PathCounter walk) {
        float bestRuled = 0;
        for (int target : targets) {
            bestRuled = Math.max(bestRuled, walk.get(target, Sum.RULED));
        }
        for (int row = 0; row < known; row++) {
            int target = targets[row];
            set(row, Feature.COMMON, log(walk.get(target, Sum.COMMON)));
            set(row, Feature.SHARED, log(PER_PATH * walk.get(target, Sum.SHARED)));
            set(row, Feature.RULED, log(PER_PATH * walk.get(target, Sum.RULED)));
            set(row, Feature.RULED_SHARE, ratio(walk.get(target, Sum.RULED), bestRuled));
            set(row, Feature.RECENT, timed * log(PER_FADED_PATH * walk.get(target, Sum.RECENT)));
            set(row, Feature.PARALLEL, log(PER_PATH * walk.get(target, Sum.PARALLEL)));
            set(row, Feature.MEAN_LOG_LIFT, walk.get(target, Sum.LOG_LIFT) / (walk.get(target, Sum.PATHS) + 1));
            set(row, Feature.BEST_LIFT, log(walk.get(target, Sum.BEST_LIFT)));
            set(row, Feature.PEER_TIES, log(PER_PATH * walk.get(target, Sum.PEER_TIES)));
            set(row, Feature.PEER_LINKS, log(PER_PATH * walk.get(target, Sum.PEER_LINKS)));
            set(row, Feature.PEER_RECENT, timed * log(PER_FADED_PATH * walk.get(target, Sum.PEER_RECENT)));
        }
    }

    void ofTies(UserLinks ego) {
        LiftTable rules = structure.rules(relation);
        int links = 0;
        int newest = AgeScale.OLDEST;
        for (UserLinks.Tie tie : ego.ties()) {
            boolean asked = relation == LinkGraph.ANY || tie.relation() == relation;
            links += asked && tie.out() != null ? 1 : 0;
            newest = Math.min(newest, tie.age());
            int row = Arrays.binarySearch(targets, tie.other());
            if (row < 0 || !tie.isPositive()) {
                continue;
            }
            float lift = (float) Math.log(rules.tie(NeighbourLists.type(tie)));
            UserLinks.Edge in = tie.in();
            if (in != null && in.weight() > 0) {
                set(row, asked ? Feature.LINKS_BACK : Feature.LINKS_BACK_OTHERWISE, 1);
                add(row, Feature.INBOUND_LIFT, tie.outWeight() > 0 ? 0 : lift);
                raise(row, Feature.INBOUND_FRESHNESS, freshness(in.age()));
                raise(row, Feature.INBOUND_WEIGHT, log(log(in.weight())));
            }
            UserLinks.Edge out = tie.out();
            if (out != null && out.weight() > 0) {
                add(row, Feature.LINKED_OTHERWISE, 1);
                add(row, Feature.OUTBOUND_LIFT, lift);
                raise(row, Feature.OUTBOUND_FRESHNESS, freshness(out.age()));
                raise(row, Feature.OUTBOUND_WEIGHT, log(log(out.weight())));
            }
        }
        setAll(Feature.OWN_LINKS, log(links));
        setAll(Feature.OWN_TIES, log(ego.ties().size()));
        setAll(Feature.OWN_FRESHNESS, freshness(newest));
    }

    void ofActivity() {
        for (int row = 0; row < known; row++) {
            int target = targets[row];
            set(row, Feature.IN, log(activity.get(target, relation, Stat.IN)));
            set(row, Feature.IN_WEIGHT, log(activity.get(target, relation, Stat.IN_WEIGHT)));
            set(row, Feature.OUT, log(activity.get(target, relation, Stat.OUT)));
            set(row, Feature.RETURNED, log(activity.get(target, relation, Stat.RETURNED)));
            set(row, Feature.IN_ANY, log(activity.get(target, LinkGraph.ANY, Stat.IN)));
            set(row, Feature.OUT_ANY, log(activity.get(target, LinkGraph.ANY, Stat.OUT)));
            set(row, Feature.DEGREE, log(structure.neighbours.degree(target)));
            if (activity.isTimed()) {
                ofRecentActivity(row, target);
            }
        }
    }

    private void ofRecentActivity(int row, int target) {
        set(row, Feature.IN_NOW, faded(target, relation, Stat.IN_NOW));
        set(row, Feature.IN_LATELY, faded(target, relation, Stat.IN_LATELY));
        set(row, Feature.IN_SLOWLY, faded(target, relation, Stat.IN_SLOWLY));
        set(row, Feature.IN_NEW_LATELY, faded(target, relation, Stat.IN_NEW_LATELY));
        set(row, Feature.IN_NEW_SLOWLY, faded(target, relation, Stat.IN_NEW_SLOWLY));
        set(row, Feature.IN_NOW_ANY, faded(target, LinkGraph.ANY, Stat.IN_NOW));
        set(row, Feature.IN_LATELY_ANY, faded(target, LinkGraph.ANY, Stat.IN_LATELY));
        set(row, Feature.OUT_NOW_ANY, faded(target, LinkGraph.ANY, Stat.OUT_NOW));
        set(row, Feature.OUT_LATELY_ANY, faded(target, LinkGraph.ANY, Stat.OUT_LATELY));
        set(row, Feature.OUT_SLOWLY_ANY, faded(target, LinkGraph.ANY, Stat.OUT_SLOWLY));
        set(row, Feature.TENURE, log(PER_SHARE * activity.get(target, LinkGraph.ANY, Stat.TENURE) / AgeScale.OLDEST));
        set(row, Feature.FRESHNESS, freshness(AgeScale.OLDEST - activity.get(target, LinkGraph.ANY, Stat.FRESHNESS)));
    }

    private float faded(int target, int in, Stat stat) {
        return log(PER_FADED_CELL * activity.get(target, in, stat));
    }

    /** How many times younger than the oldest cell, in doublings, up to about ten. */
    private float freshness(float age) {
        return timed * log((AgeScale.OLDEST - age) / (age + AgeScale.OLDEST / PER_PATH));
    }

    private static float largest(float[] scores) {
        float largest = 0;
        for (float score : scores) {
            largest = Math.max(largest, score);
        }
        return largest;
    }

    /** Bounded, since a whole can be tiny beside a part of the other sign. */
    private static float ratio(float part, float whole) {
        return whole < Float.MIN_NORMAL ? 0 : Math.max(-1, Math.min(2, part / whole));
    }

    private void set(int row, Feature feature, float value) {
        values[row * Feature.COUNT + feature.ordinal()] = value;
    }

    private void add(int row, Feature feature, float value) {
        values[row * Feature.COUNT + feature.ordinal()] += value;
    }

    private void raise(int row, Feature feature, float value) {
        set(row, feature, Math.max(value, values[row * Feature.COUNT + feature.ordinal()]));
    }

    private void setAll(Feature feature, float value) {
        for (int row = 0; row < targets.length; row++) {
            set(row, feature, value);
        }
    }
}
