package dev.weft.rank.blend;

import dev.weft.kernel.Matrix;
import dev.weft.model.array.ScoredUsers;
import dev.weft.rank.factor.FactorIndex;
import dev.weft.rank.factor.InnerProductIndex;
import dev.weft.rank.factor.Probe;
import dev.weft.rank.factor.RowCosines;
import dev.weft.rank.factor.UserEmbedding;
import java.util.Arrays;

/** Fills in the {@link ShortlistFeature}s that come from the targets' rows of the factors. */
final class FactorRowFeatures {
    // How many of the factors' components the two partial scores use.
    private static final int COARSE = 8;
    private static final int MIDDLING = 24;

    /** Brings a mean of cosines to about the spread of the other features. */
    private static final float MEAN_SCALE = 3;

    private final FactorIndex factors;
    private final ShortlistRows rows;
    private final int[] targets;
    private final RowCosines cosines;

    /** Of the first so many rows: the rest are guests, whom the model does not know. */
    FactorRowFeatures(FactorIndex factors, ShortlistRows rows, int known) {
        this.factors = factors;
        this.rows = rows;
        targets = Arrays.copyOf(rows.targets, known);
        cosines = new RowCosines(factors, targets);
    }

    void ofTargets() {
        rows.setEach(ShortlistFeature.SOURCE_LENGTH, scaled(cosines.sourceLengths()));
        rows.setEach(ShortlistFeature.TARGET_LENGTH, scaled(cosines.targetLengths()));
    }

    /** A candidate who is like the other good ones is likelier than their own score says. */
    void ofShortlist(ScoredUsers shortlist) {
        float[] best = new float[rows.targets.length];
        float total = Float.MIN_NORMAL;
        for (float score : shortlist.scores()) {
            total += score;
        }
        for (int at = 0; at < shortlist.size(); at++) {
            best[rows.find(shortlist.users()[at])] = MEAN_SCALE * shortlist.scores()[at] / total;
        }
        float[] even = Matrix.floats(best.length, row -> MEAN_SCALE / best.length);
        rows.setEach(ShortlistFeature.LIKE_BEST_TARGETS, cosines.amongTargets(best));
        rows.setEach(ShortlistFeature.LIKE_BEST_SOURCES, cosines.amongSources(best));
        rows.setEach(ShortlistFeature.LIKE_LISTED_TARGETS, cosines.amongTargets(even));
        rows.setEach(ShortlistFeature.LIKE_LISTED_SOURCES, cosines.amongSources(even));
    }

    void ofEmbedding(UserEmbedding embedding) {
        rows.setEach(ShortlistFeature.SOURCE_ROWS, cosines.asSources(embedding.first()));
    }

    void ofTrainedUser(int user, int relation) {
        rows.setEach(ShortlistFeature.TARGET_ROWS, cosines.asTargets(user));
        rows.setEach(ShortlistFeature.WOULD_LINK_BACK, cosines.asSourcesOf(user, relation));
    }

    /** @param timed 1, or 0 where their order says nothing of time */
    void ofNewestTargets(int[] newestFirst, float timed) {
        float[] newest = new float[targets.length];
        for (int place = 0; place < newestFirst.length; place++) {
            float[] like = cosines.asTargets(newestFirst[place]);
            for (int row = 0; row < targets.length; row++) {
                newest[row] += timed * like[row] / (place + 1);
                rows.raise(row, ShortlistFeature.MOST_LIKE_TARGET, like[row]);
            }
        }
        rows.setEach(ShortlistFeature.LIKE_NEWEST_TARGETS, newest);
    }

    void ofFirstComponents(Probe probe, int relation) {
        InnerProductIndex.Scores partial = factors.targets(relation)
                .score(factors.partial(probe, COARSE), factors.partial(probe, MIDDLING), targets, targets.length);
        float best = FeatureScales.largest(partial.whole());
        for (int row = 0; row < targets.length; row++) {
            rows.set(row, ShortlistFeature.COARSE_FACTOR, FeatureScales.ratio(partial.secondMode()[row], best));
            rows.set(row, ShortlistFeature.MIDDLING_FACTOR, FeatureScales.ratio(partial.otherSecondMode()[row], best));
        }
    }

    private static float[] scaled(float[] lengths) {
        return Matrix.floats(lengths.length, row -> FeatureScales.share(lengths[row]));
    }
}
