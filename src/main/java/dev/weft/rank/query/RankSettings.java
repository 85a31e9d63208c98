package dev.weft.rank.query;

import java.util.Set;

/**
 * How lists are made and explained.
 *
 * @param privateRelations they inform the ranking, but no explanation reveals another person's links in them
 * @param exactScan whether the blend's candidates from the factors are the exact best, and not the best of the few
 *     thousand likeliest targets. The {@code factors} ranker is always exact.
 */
public record RankSettings(Set<String> privateRelations, boolean exactScan) {
    public static final RankSettings DEFAULTS = new RankSettings(Set.of(), false);
}
