package dev.weft.rank.blend;

import static dev.weft.kernel.FastLog.log;
import static dev.weft.rank.blend.FeatureScales.ratio;
import static dev.weft.rank.blend.FeatureScales.share;

import dev.weft.model.array.ScoredUsers;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.graph.Stat;
import dev.weft.rank.factor.FactorIndex;
import dev.weft.rank.factor.Probe;
import dev.weft.rank.factor.UserEmbedding;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.graph.PathSums;
import dev.weft.rank.graph.PathSums.Sum;
import dev.weft.rank.graph.TargetTies;
import dev.weft.rank.graph.TargetTies.Total;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.UserLinks;
import java.util.stream.IntStream;

/** Adds each {@link ShortlistFeature} to the features of a few of one query's candidates. */
public final class ShortlistExtractor {
    private final FactorIndex factors;
    private final CurrentModel model;
    private final UserLinks user;
    private final UserEmbedding embedding;
    private final Probe probe;
    private final PathSums paths;
    private final int relation;
    private final float timed;

    ShortlistExtractor(
            FactorIndex factors,
            GraphIndex graph,
            UserLinks user,
            UserEmbedding embedding,
            Probe probe,
            PathSums paths,
            int relation) {
        this.factors = factors;
        this.user = user;
        this.embedding = embedding;
        this.probe = probe;
        this.paths = paths;
        this.relation = relation;
        model = graph.model();
        timed = model.isTimed() ? 1 : 0;
    }

    /** The rows of some of the candidates, made wider, given the first network's softmax shares. */
    public CandidateSet extend(CandidateSet all, ScoredUsers chosen) {
        ShortlistRows rows = new ShortlistRows(all, chosen.users());
        int known = (int) IntStream.of(rows.targets)
                .filter(target -> target < model.users())
                .count();
        UserHabits habits = new UserHabits(model, user, relation);
        ofUser(rows, habits);
        ofInbound(rows, habits);
        ofFactors(new FactorRowFeatures(factors, rows, known), chosen, habits);
        TargetTies ties = new TargetTies(model, paths, user.row(), habits.neighbours, relation);
        EgoFeatures egos = new EgoFeatures(model, habits, rows);
        float[] sums = new float[Sum.values().length];
        float[] stats = new float[Stat.COUNT];
        for (int row = 0; row < known; row++) {
            int target = rows.targets[row];
            float degree = Math.max(1, model.degree(target));
            float meanDegree = (float) Math.sqrt(degree * Math.max(1, habits.neighbours));
            paths.read(target, sums);
            ofTwoSteps(rows, row, sums, degree, meanDegree);
            ties.read(target);
            ofThreeSteps(rows, row, ties, meanDegree);
            egos.fill(row, degree);
            model.readStats(target, LinkGraph.ANY, stats);
            ofStats(rows, row, stats, habits);
        }
        return rows.candidates();
    }

    private void ofUser(ShortlistRows rows, UserHabits habits) {
        float[] sums = new float[Sum.values().length];
        float closed = 0;
        for (UserLinks.Tie tie : user.ties()) {
            paths.read(tie.other(), sums);
            closed += Sum.COMMON.of(sums);
        }
        rows.setAll(ShortlistFeature.OWN_IN, log(habits.received));
        rows.setAll(ShortlistFeature.OWN_OUT_ANY, log(habits.linksInAny));
        rows.setAll(ShortlistFeature.OWN_RETURNED, habits.returned / (habits.receivedInAny + 1f));
        rows.setAll(ShortlistFeature.OWN_LATELY, timed * FeatureScales.fadedCells(habits.lately));
        rows.setAll(ShortlistFeature.OWN_TENURE, timed * share(habits.tenure / (float) AgeScale.OLDEST));
        rows.setAll(ShortlistFeature.OWN_LAST_OUT, freshness(habits.lastOut));
        rows.setAll(ShortlistFeature.OWN_TARGETS_DEGREE, habits.targetsDegree);
        rows.setAll(ShortlistFeature.OWN_TIED_OTHERWISE, habits.tiedOtherwise / (habits.links + 1f));
        rows.setAll(
                ShortlistFeature.OWN_CLUSTERING,
                ratio(closed, (float) user.ties().size() * habits.neighbours));
    }

    private void ofInbound(ShortlistRows rows, UserHabits habits) {
        for (UserLinks.Tie tie : user.ties()) {
            UserLinks.Edge in = tie.in();
            int row = in == null || in.weight() <= 0 ? -1 : rows.find(tie.other());
            if (in != null && row >= 0) {
                rows.raise(row, ShortlistFeature.UNANSWERED, in.age() < habits.lastOut ? timed : 0);
                rows.raise(row, ShortlistFeature.INBOUND_WHEN_ACTIVE, freshness(Math.abs(in.age() - habits.lastOut)));
            }
        }
    }

    private void ofFactors(FactorRowFeatures features, ScoredUsers chosen, UserHabits habits) {
        features.ofTargets();
        features.ofShortlist(chosen);
        features.ofEmbedding(embedding);
        if (!user.isStranger() && user.row() >= 0 && user.row() < model.trainedUsers()) {
            features.ofTrainedUser(user.row(), relation);
        }
        features.ofNewestTargets(habits.newestTargets, timed);
        features.ofFirstComponents(probe, relation);
    }

    private static void ofTwoSteps(ShortlistRows rows, int row, float[] sums, float degree, float meanDegree) {
        rows.set(row, ShortlistFeature.ROOTED, rooted(Sum.ROOTED.of(sums)));
        rows.set(row, ShortlistFeature.FORWARD, rooted(Sum.FORWARD.of(sums)));
        rows.set(row, ShortlistFeature.CO_LINKED, rooted(Sum.CO_LINKED.of(sums)));
        rows.set(row, ShortlistFeature.OVERLAP_COSINE, share(Sum.COMMON.of(sums) / meanDegree));
        rows.set(row, ShortlistFeature.OVERLAP_OF_TARGET, ratio(Sum.COMMON.of(sums), degree));
    }

    private void ofThreeSteps(ShortlistRows rows, int row, TargetTies ties, float meanDegree) {
        rows.set(row, ShortlistFeature.CLUSTERED, share(ties.get(Total.CLUSTERED)));
        rows.set(row, ShortlistFeature.THREE_STEPS, rooted(3 * ties.get(Total.ROOTED)));
        rows.set(row, ShortlistFeature.THREE_STEP_WALKS, FeatureScales.paths(3 * ties.get(Total.SHARED)));
        rows.set(row, ShortlistFeature.NEAR_SHARE, ties.get(Total.NEAR) / (ties.get(Total.NEIGHBOURS) + 1));
        rows.set(row, ShortlistFeature.LIKE_SOURCES, rooted(3 * ties.get(Total.LIKENESS)));
        rows.set(row, ShortlistFeature.VERY_LIKE_SOURCES, FeatureScales.paths(3 * ties.get(Total.LIKENESS_CUBED)));
        rows.set(row, ShortlistFeature.MOST_LIKE_SOURCE, ties.get(Total.MOST_LIKE));
        rows.set(
                row,
                ShortlistFeature.MEAN_LIKE_SOURCES,
                share(ties.get(Total.LIKENESS) / (ties.get(Total.SOURCES) + 1)));
        rows.set(row, ShortlistFeature.LIKE_RECENT_SOURCES, timed * share(ties.get(Total.RECENT_LIKENESS)));
        rows.set(row, ShortlistFeature.LIKE_OWN_TARGETS, rooted(3 * ties.get(Total.CO_LINKED) / meanDegree));
        rows.set(row, ShortlistFeature.RULED_SOURCES, FeatureScales.paths(3 * ties.get(Total.RULED)));
    }

    private void ofStats(ShortlistRows rows, int row, float[] stats, UserHabits habits) {
        float received = Stat.IN.of(stats) + 1;
        rows.set(row, ShortlistFeature.DEGREE_GAP, Math.abs(habits.targetsDegree - rows.get(row, Feature.DEGREE)));
        rows.set(row, ShortlistFeature.COHORT, freshness(Math.abs(habits.tenure - Stat.TENURE.of(stats))));
        rows.set(row, ShortlistFeature.SHARE_RETURNED, Stat.RETURNED.of(stats) / received);
        rows.set(
                row,
                ShortlistFeature.IN_SHARE_OF_RELATION,
                1 / (1 + Math.abs(rows.get(row, Feature.IN_ANY) - rows.get(row, Feature.IN))));
        rows.set(row, ShortlistFeature.IN_TREND, timed * Stat.IN_LATELY.of(stats) / (Stat.IN_SLOWLY.of(stats) + 0.1f));
    }

    /** Of a sum over paths, each by one over a root of a degree. */
    private static float rooted(float sum) {
        return log(10 * sum);
    }

    private float freshness(float age) {
        return timed * FeatureScales.freshness(age);
    }
}
