package dev.weft.rank;

import java.util.Set;

/**
 * How lists are made and explained.
 *
 * @param privateRelations they inform the ranking, but no explanation reveals another person's links in them
 * @param exactScan whether to give up the search of the factors that trades a little recall for speed
 */
public record RankSettings(Set<String> privateRelations, boolean exactScan) {
    public static final RankSettings DEFAULTS = new RankSettings(Set.of(), false);
}
