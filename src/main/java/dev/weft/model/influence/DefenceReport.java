package dev.weft.model.influence;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the defence found when a model was trained, beside each account's standing.
 *
 * @param limits null where it was off, or the graph too small to tell what is usual
 * @param discounted the most discounted first
 */
public record DefenceReport(@Nullable InfluenceLimits limits, List<DiscountedAccount> discounted) {
    public static final DefenceReport NONE = new DefenceReport(null, List.of());
}
