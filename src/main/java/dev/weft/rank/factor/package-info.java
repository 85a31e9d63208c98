/** Scores from the factors. Start at {@link dev.weft.rank.factor.FactorIndex}. */
@NullMarked
package dev.weft.rank.factor;

import org.jspecify.annotations.NullMarked;
