package dev.weft.rank.blend;

import static dev.weft.kernel.FastLog.log;
import static dev.weft.rank.blend.FeatureScales.fadedCells;
import static dev.weft.rank.blend.FeatureScales.fadedPaths;
import static dev.weft.rank.blend.FeatureScales.ratio;

import dev.weft.kernel.Matrix;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.LiftTable;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.graph.Stat;
import dev.weft.rank.factor.InnerProductIndex;
import dev.weft.rank.factor.Probe;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.graph.PathSums;
import dev.weft.rank.graph.PathSums.Sum;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.UserLinks;
import java.util.Arrays;

/**
 * Fills in the {@link Feature}s of one query's candidates. Features of time stay 0 on a graph that has too little history.
 */
final class FeatureExtractor {
    private final GraphIndex graph;
    private final CurrentModel model;
    private final int relation;
    private final int[] targets;
    /** How many of the targets the model knows: guests come last. */
    private final int known;

    private final float timed;
    private final float[] values;

    FeatureExtractor(GraphIndex graph, int relation, int[] targets) {
        this.graph = graph;
        this.relation = relation;
        this.targets = targets;
        model = graph.model();
        int guest = Arrays.binarySearch(targets, model.users());
        known = guest < 0 ? -guest - 1 : guest;
        timed = model.isTimed() ? 1 : 0;
        values = new float[targets.length * Feature.COUNT];
    }

    Matrix matrix() {
        return Matrix.wrap(values, targets.length, Feature.COUNT);
    }

    /** Scores count as a share of the best, since their size says more about the user than about the target. */
    void ofFactors(InnerProductIndex index, Probe probe, Probe anyRelation) {
        InnerProductIndex.Scores found = index.score(probe, anyRelation, targets, known);
        float[] scores = found.whole();
        float[] second = found.secondMode();
        float[] secondOfAny = found.otherSecondMode();
        float best = FeatureScales.largest(scores);
        float bestOfAny = FeatureScales.largest(secondOfAny);
        for (int row = 0; row < known; row++) {
            float share = ratio(scores[row], best);
            set(row, Feature.FACTOR_SHARE, share);
            set(row, Feature.FACTOR_LOG, FeatureScales.share(share));
            set(row, Feature.FACTOR_SECOND_MODE, ratio(second[row], best));
            set(row, Feature.FACTOR_COSINE, ratio(scores[row], probe.length() * found.lengths()[row]));
            set(row, Feature.FACTOR_ANY_RELATION, FeatureScales.share(ratio(secondOfAny[row], bestOfAny)));
        }
        setAll(Feature.OWN_BEST_FACTOR, FeatureScales.paths(best));
    }

    void ofPaths(PathSums paths) {
        float[] sums = new float[Sum.values().length];
        float bestRuled = 0;
        for (int target : targets) {
            paths.read(target, sums);
            bestRuled = Math.max(bestRuled, Sum.RULED.of(sums));
        }
        for (int row = 0; row < known; row++) {
            paths.read(targets[row], sums);
            set(row, Feature.COMMON, log(Sum.COMMON.of(sums)));
            set(row, Feature.SHARED, FeatureScales.paths(Sum.SHARED.of(sums)));
            set(row, Feature.RULED, FeatureScales.paths(Sum.RULED.of(sums)));
            set(row, Feature.RULED_SHARE, ratio(Sum.RULED.of(sums), bestRuled));
            set(row, Feature.RECENT, timed * fadedPaths(Sum.RECENT.of(sums)));
            set(row, Feature.PARALLEL, FeatureScales.paths(Sum.PARALLEL.of(sums)));
            set(row, Feature.MEAN_LOG_LIFT, Sum.LOG_LIFT.of(sums) / (Sum.PATHS.of(sums) + 1));
            set(row, Feature.BEST_LIFT, log(Sum.BEST_LIFT.of(sums)));
            set(row, Feature.PEER_TIES, FeatureScales.paths(Sum.PEER_TIES.of(sums)));
            set(row, Feature.PEER_LINKS, FeatureScales.paths(Sum.PEER_LINKS.of(sums)));
            set(row, Feature.PEER_RECENT, timed * fadedPaths(Sum.PEER_RECENT.of(sums)));
        }
    }

    void ofTies(UserLinks user) {
        LiftTable lifts = graph.summary(relation).lifts();
        int links = 0;
        int newest = AgeScale.OLDEST;
        for (UserLinks.Tie tie : user.ties()) {
            boolean asked = LinkGraph.covers(relation, tie.relation());
            links += asked && tie.out() != null ? 1 : 0;
            newest = Math.min(newest, tie.age());
            int row = Arrays.binarySearch(targets, tie.other());
            if (row < 0 || !tie.isPositive()) {
                continue;
            }
            float lift = lifts.logLift(tie.type());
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
        setAll(Feature.OWN_TIES, log(user.ties().size()));
        setAll(Feature.OWN_FRESHNESS, freshness(newest));
    }

    void ofActivity() {
        float[] own = new float[Stat.COUNT];
        float[] all = new float[Stat.COUNT];
        for (int row = 0; row < known; row++) {
            int target = targets[row];
            model.readStats(target, relation, own);
            model.readStats(target, LinkGraph.ANY, all);
            set(row, Feature.IN, log(Stat.IN.of(own)));
            set(row, Feature.IN_WEIGHT, log(Stat.IN_WEIGHT.of(own)));
            set(row, Feature.OUT, log(Stat.OUT.of(own)));
            set(row, Feature.RETURNED, log(Stat.RETURNED.of(own)));
            set(row, Feature.IN_ANY, log(Stat.IN.of(all)));
            set(row, Feature.OUT_ANY, log(Stat.OUT.of(all)));
            set(row, Feature.DEGREE, log(model.degree(target)));
            if (model.isTimed()) {
                ofRecentActivity(row, own, all);
            }
        }
    }

    private void ofRecentActivity(int row, float[] own, float[] all) {
        set(row, Feature.IN_NOW, fadedCells(Stat.IN_NOW.of(own)));
        set(row, Feature.IN_LATELY, fadedCells(Stat.IN_LATELY.of(own)));
        set(row, Feature.IN_SLOWLY, fadedCells(Stat.IN_SLOWLY.of(own)));
        set(row, Feature.IN_NEW_LATELY, fadedCells(Stat.IN_NEW_LATELY.of(own)));
        set(row, Feature.IN_NEW_SLOWLY, fadedCells(Stat.IN_NEW_SLOWLY.of(own)));
        set(row, Feature.IN_NOW_ANY, fadedCells(Stat.IN_NOW.of(all)));
        set(row, Feature.IN_LATELY_ANY, fadedCells(Stat.IN_LATELY.of(all)));
        set(row, Feature.OUT_NOW_ANY, fadedCells(Stat.OUT_NOW.of(all)));
        set(row, Feature.OUT_LATELY_ANY, fadedCells(Stat.OUT_LATELY.of(all)));
        set(row, Feature.OUT_SLOWLY_ANY, fadedCells(Stat.OUT_SLOWLY.of(all)));
        set(row, Feature.TENURE, FeatureScales.share(Stat.TENURE.of(all) / AgeScale.OLDEST));
        set(row, Feature.FRESHNESS, freshness(AgeScale.OLDEST - Stat.FRESHNESS.of(all)));
    }

    private float freshness(float age) {
        return timed * FeatureScales.freshness(age);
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
