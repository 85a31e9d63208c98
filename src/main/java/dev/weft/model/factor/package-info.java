/** The factorization of a model, compact or dense, as {@link dev.weft.model.factor.Factors}. */
@NullMarked
package dev.weft.model.factor;

import org.jspecify.annotations.NullMarked;
