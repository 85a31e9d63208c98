/** The event rules: what each op does to the stored state. Start at {@link dev.weft.state.Cell}. */
@NullMarked
package dev.weft.state;

import org.jspecify.annotations.NullMarked;
