/** A trained model and its file: the users' names, their links, the factors and the blend's weights. All immutable. */
@NullMarked
package dev.weft.model;

import org.jspecify.annotations.NullMarked;
