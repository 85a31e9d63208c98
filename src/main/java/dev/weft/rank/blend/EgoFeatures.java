package dev.weft.rank.blend;

import static dev.weft.kernel.FastLog.log;
import static dev.weft.rank.blend.FeatureScales.fadedCells;
import static dev.weft.rank.blend.FeatureScales.freshness;

import dev.weft.model.graph.EgoStat;
import dev.weft.rank.query.CurrentModel;

/** Fills in the {@link ShortlistFeature}s of the targets' ego networks. */
final class EgoFeatures {
    private final CurrentModel model;
    private final ShortlistRows rows;
    private final float ownLogDegree;
    private final float[] ego = new float[EgoStat.COUNT];

    EgoFeatures(CurrentModel model, UserHabits habits, ShortlistRows rows) {
        this.model = model;
        this.rows = rows;
        ownLogDegree = log(habits.neighbours);
    }

    void fill(int row, float degree) {
        model.readEgoStats(rows.targets[row], ego);
        rows.set(row, ShortlistFeature.EMBEDDEDNESS, log(EgoStat.MEAN_COMMON.of(ego)));
        rows.set(row, ShortlistFeature.CLUSTERING, log(20 * EgoStat.MEAN_COMMON.of(ego) / degree));
        rows.set(row, ShortlistFeature.NEIGHBOURS_DEGREE, log(EgoStat.MEAN_DEGREE.of(ego)));
        rows.set(row, ShortlistFeature.NEIGHBOURS_LOG_DEGREE, EgoStat.MEAN_LOG_DEGREE.of(ego));
        rows.set(row, ShortlistFeature.ALLOCATED, log(degree * EgoStat.MEAN_INVERSE_DEGREE.of(ego)));
        rows.set(row, ShortlistFeature.LEAVES, EgoStat.LEAVES.of(ego));
        rows.set(
                row,
                ShortlistFeature.SOURCES_DEGREE_GAP,
                Math.abs(EgoStat.SOURCES_MEAN_LOG_DEGREE.of(ego) - ownLogDegree));
        if (model.isTimed()) {
            ofTimes(row, degree);
        }
    }

    private void ofTimes(int row, float degree) {
        rows.set(row, ShortlistFeature.LAST_OUT, freshness(EgoStat.LAST_OUT.of(ego)));
        rows.set(row, ShortlistFeature.LAST_IN, freshness(EgoStat.LAST_IN.of(ego)));
        rows.set(row, ShortlistFeature.SHORT_PERIODS_OUT, periods(EgoStat.SHORT_PERIODS_OUT));
        rows.set(row, ShortlistFeature.LONG_PERIODS_OUT, periods(EgoStat.LONG_PERIODS_OUT));
        rows.set(row, ShortlistFeature.SHORT_PERIODS_IN, periods(EgoStat.SHORT_PERIODS_IN));
        rows.set(row, ShortlistFeature.LONG_PERIODS_IN, periods(EgoStat.LONG_PERIODS_IN));
        rows.set(row, ShortlistFeature.NEIGHBOURS_OUT_NOW, fadedCells(EgoStat.MEAN_OUT_NOW.of(ego)));
        rows.set(row, ShortlistFeature.NEIGHBOURS_OUT_LATELY, fadedCells(EgoStat.MEAN_OUT_LATELY.of(ego)));
        rows.set(row, ShortlistFeature.NEIGHBOURS_IN_NOW, fadedCells(EgoStat.MEAN_IN_NOW.of(ego)));
        rows.set(row, ShortlistFeature.NEIGHBOURS_IN_LATELY, fadedCells(EgoStat.MEAN_IN_LATELY.of(ego)));
        rows.set(row, ShortlistFeature.SOURCES_NOW, fadedCells(degree * EgoStat.SOURCES_NOW.of(ego)));
        rows.set(row, ShortlistFeature.SOURCES_LATELY, fadedCells(degree * EgoStat.SOURCES_LATELY.of(ego)));
    }

    private float periods(EgoStat stat) {
        return log(4 * stat.of(ego));
    }
}
