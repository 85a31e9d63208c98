/** From cells to a model: the tensor, cold and warm fits, tuning, evaluation and the gate. */
@NullMarked
package dev.weft.train;

import org.jspecify.annotations.NullMarked;
