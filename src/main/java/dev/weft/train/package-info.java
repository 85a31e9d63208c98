/** From cells to a model. A command starts at {@link dev.weft.train.Trainer}, and the service at {@link dev.weft.train.Retrainer}. */
@NullMarked
package dev.weft.train;

import org.jspecify.annotations.NullMarked;
