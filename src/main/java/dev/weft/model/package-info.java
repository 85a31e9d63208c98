/** A trained {@link dev.weft.model.Model}, with its summary, hyperparameters and blend. All immutable. */
@NullMarked
package dev.weft.model;

import org.jspecify.annotations.NullMarked;
