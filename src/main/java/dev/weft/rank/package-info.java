/** From a model and live state to one user's list. Every query starts at {@link dev.weft.rank.Recommender}. */
@NullMarked
package dev.weft.rank;

import org.jspecify.annotations.NullMarked;
