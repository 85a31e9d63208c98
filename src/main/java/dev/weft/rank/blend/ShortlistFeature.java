package dev.weft.rank.blend;

import static dev.weft.rank.blend.ReasonKind.CONTEXT;
import static dev.weft.rank.blend.ReasonKind.INBOUND;
import static dev.weft.rank.blend.ReasonKind.MUTUAL;
import static dev.weft.rank.blend.ReasonKind.POPULAR;
import static dev.weft.rank.blend.ReasonKind.SIMILAR;
import static dev.weft.rank.blend.ReasonKind.TRENDING;

/**
 * What the blend knows of its best few candidates, beside each {@link Feature}. {@link ShortlistExtractor} computes them.
 * Any change needs a new {@link #SET}.
 */
enum ShortlistFeature {
    // Two steps, as in PathSums.
    ROOTED(MUTUAL),
    FORWARD(MUTUAL),
    CO_LINKED(MUTUAL),
    OVERLAP_COSINE(MUTUAL),
    OVERLAP_OF_TARGET(MUTUAL),

    // The target's own ties, as in TargetTies.
    CLUSTERED(MUTUAL),
    THREE_STEPS(SIMILAR),
    THREE_STEP_WALKS(SIMILAR),
    NEAR_SHARE(SIMILAR),
    LIKE_SOURCES(SIMILAR),
    VERY_LIKE_SOURCES(SIMILAR),
    MOST_LIKE_SOURCE(SIMILAR),
    MEAN_LIKE_SOURCES(SIMILAR),
    LIKE_RECENT_SOURCES(SIMILAR),
    LIKE_OWN_TARGETS(SIMILAR),
    RULED_SOURCES(SIMILAR),
    // The target's ego network, as in EgoStat.
    EMBEDDEDNESS(POPULAR),
    CLUSTERING(POPULAR),
    NEIGHBOURS_DEGREE(POPULAR),
    NEIGHBOURS_LOG_DEGREE(POPULAR),
    /** Its neighbours, each by one over their degree. */
    ALLOCATED(POPULAR),
    LEAVES(POPULAR),
    SOURCES_DEGREE_GAP(SIMILAR),
    LAST_OUT(TRENDING),
    LAST_IN(TRENDING),
    SHORT_PERIODS_OUT(TRENDING),
    LONG_PERIODS_OUT(TRENDING),
    SHORT_PERIODS_IN(TRENDING),
    LONG_PERIODS_IN(TRENDING),
    NEIGHBOURS_OUT_NOW(TRENDING),
    NEIGHBOURS_OUT_LATELY(TRENDING),
    NEIGHBOURS_IN_NOW(TRENDING),
    NEIGHBOURS_IN_LATELY(TRENDING),
    SOURCES_NOW(TRENDING),
    SOURCES_LATELY(TRENDING),
    // Cosines between rows of the factors, and scores from their first components.
    LIKE_NEWEST_TARGETS(SIMILAR),
    MOST_LIKE_TARGET(SIMILAR),
    TARGET_ROWS(SIMILAR),
    SOURCE_ROWS(SIMILAR),
    WOULD_LINK_BACK(SIMILAR),
    COARSE_FACTOR(SIMILAR),
    MIDDLING_FACTOR(SIMILAR),

    SOURCE_LENGTH(POPULAR),
    TARGET_LENGTH(POPULAR),
    // Cosines with the rest of the shortlist: weighted by the first network's scores, and evenly.
    LIKE_BEST_TARGETS(SIMILAR),
    LIKE_BEST_SOURCES(SIMILAR),
    LIKE_LISTED_TARGETS(SIMILAR),
    LIKE_LISTED_SOURCES(SIMILAR),
    // The target's stats and the user's habits.
    DEGREE_GAP(SIMILAR),
    COHORT(SIMILAR),
    /** The target linked to the user after the user last linked to anyone. */
    UNANSWERED(INBOUND),
    INBOUND_WHEN_ACTIVE(INBOUND),
    SHARE_RETURNED(POPULAR),
    IN_SHARE_OF_RELATION(POPULAR),
    IN_TREND(TRENDING),

    OWN_IN(CONTEXT),
    OWN_OUT_ANY(CONTEXT),
    OWN_RETURNED(CONTEXT),
    OWN_LATELY(CONTEXT),
    OWN_TENURE(CONTEXT),
    OWN_LAST_OUT(CONTEXT),
    OWN_TARGETS_DEGREE(CONTEXT),
    /** How many of the user's links in the relation go to those tied to them in another way. */
    OWN_TIED_OTHERWISE(CONTEXT),
    OWN_CLUSTERING(CONTEXT);

    static final int SET = 2;
    static final int COUNT = values().length;

    final ReasonKind evidence;

    ShortlistFeature(ReasonKind evidence) {
        this.evidence = evidence;
    }
}
