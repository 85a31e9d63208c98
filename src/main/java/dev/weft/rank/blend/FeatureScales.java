package dev.weft.rank.blend;

import static dev.weft.kernel.FastLog.log;

import dev.weft.model.graph.AgeScale;

/** Turns sums into features. Most are log(1 + x/unit), where the unit is about the least x that means anything. */
public final class FeatureScales {
    private FeatureScales() {}

    /** Of a share of a whole. */
    public static float share(float share) {
        return log(100 * Math.max(0, share));
    }

    /** Of a sum over paths, each weighted by degree. */
    public static float paths(float sum) {
        return log(1000 * sum);
    }

    /** Of such a sum whose paths also fade with age. */
    public static float fadedPaths(float sum) {
        return log(100_000 * sum);
    }

    /** Of a count of cells that fade with age. */
    public static float fadedCells(float sum) {
        return log(16 * sum);
    }

    /** How many times younger than the oldest cell, in doublings, up to about ten. */
    public static float freshness(float age) {
        return log((AgeScale.OLDEST - age) / (age + AgeScale.OLDEST / 1000f));
    }

    /** The whole of which scores count as shares: the largest, or 0 if none is positive. */
    static float largest(float[] scores) {
        float largest = 0;
        for (float score : scores) {
            largest = Math.max(largest, score);
        }
        return largest;
    }

    /** Bounded, since a whole can be tiny beside a part of the other sign. */
    public static float ratio(float part, float whole) {
        return whole < Float.MIN_NORMAL ? 0 : Math.max(-1, Math.min(2, part / whole));
    }
}
