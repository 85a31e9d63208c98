package dev.weft.train.data;

import dev.weft.state.policy.RelationRoles;

/**
 * Which cells training may learn from.
 *
 * @param weightsAreValues whether weights are ratings, so that one below zero is not a negative link
 * @param resistsCheats whether the defence bounds each account's influence
 */
public record LinkPolicy(RelationRoles roles, boolean weightsAreValues, boolean resistsCheats) {
    public static final LinkPolicy DEFAULTS = new LinkPolicy(RelationRoles.DEFAULTS, false, true);
}
