/** The arrays that a model is made of, which read the same from the heap and from a mapped file. Start at {@link dev.weft.model.array.PackedArray}. */
@NullMarked
package dev.weft.model.array;

import org.jspecify.annotations.NullMarked;
