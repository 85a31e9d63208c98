package dev.weft.model.graph;

/** A measure of one user's ego network: their ties in all relations, and the neighbours at the other ends. */
public enum EgoStat {
    /** The ages of the user's newest link out, and in. */
    LAST_OUT,
    LAST_IN,
    /**
     * In how many separate periods they linked out, or were linked to, each fading with age. That tells a habit from one
     * burst. A short period is a thousandth of all activity, and a long one eight.
     */
    SHORT_PERIODS_OUT,
    LONG_PERIODS_OUT,
    SHORT_PERIODS_IN,
    LONG_PERIODS_IN,
    /** Means over their neighbours: of the degree, of its logarithm, of its inverse, and of its being 1. */
    MEAN_DEGREE,
    MEAN_LOG_DEGREE,
    MEAN_INVERSE_DEGREE,
    LEAVES,
    /** Likewise, of the logarithm of the {@link Stat} of the same name. */
    MEAN_OUT_NOW,
    MEAN_OUT_LATELY,
    MEAN_IN_NOW,
    MEAN_IN_LATELY,
    /** Likewise, of the neighbours whom they share with the user. */
    MEAN_COMMON,
    /** Means over those who link to the user: of the degree's logarithm, and of the share of their ties that is recent. */
    SOURCES_MEAN_LOG_DEGREE,
    SOURCES_NOW,
    SOURCES_LATELY;

    public static final int COUNT = values().length;

    /** This measure of a user, given all of theirs. */
    public float of(float[] stats) {
        return stats[ordinal()];
    }
}
