/** What each relation means. {@link dev.weft.state.policy.RelationRoles} says which links are a sign of liking, and for whom. */
@NullMarked
package dev.weft.state.policy;

import org.jspecify.annotations.NullMarked;
