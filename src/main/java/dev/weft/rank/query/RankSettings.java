package dev.weft.rank.query;

import dev.weft.state.policy.RelationRoles;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How lists are made and explained.
 *
 * @param privateRelations they inform the ranking, but no explanation reveals another person's links in them
 * @param exactScan whether the blend's candidates from the factors are the exact best, and not the best of the few
 *     thousand likeliest targets. The {@code factors} ranker is always exact.
 * @param activeWithin for queries that do not say: only targets who sent a link this recently; null for all
 */
public record RankSettings(
        Set<String> privateRelations,
        boolean exactScan,
        RelationRoles roles,
        @Nullable Duration activeWithin) {
    public static final RankSettings DEFAULTS = new RankSettings(Set.of(), false);

    /** With the default roles, and no limit on how lately a target was active. */
    public RankSettings(Set<String> privateRelations, boolean exactScan) {
        this(privateRelations, exactScan, RelationRoles.DEFAULTS, null);
    }

    public RankSettings with(RelationRoles other) {
        return new RankSettings(privateRelations, exactScan, other, activeWithin);
    }
}
