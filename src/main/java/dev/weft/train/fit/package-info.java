/** One fit, cold or warm. Start at {@link dev.weft.train.fit.ModelFitter}. */
@NullMarked
package dev.weft.train.fit;

import org.jspecify.annotations.NullMarked;
