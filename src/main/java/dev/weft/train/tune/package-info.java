/** Choosing hyperparameters and learning the blend on held-out links. Start at {@link dev.weft.train.tune.Tuner}. */
@NullMarked
package dev.weft.train.tune;

import org.jspecify.annotations.NullMarked;
