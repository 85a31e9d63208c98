/**
 * The event rules: what each op does to the stored state. Start at {@link dev.weft.state.EventRules}, which works on any
 * {@link dev.weft.state.StateStorage}. Queries read the result through {@link dev.weft.state.LiveState}.
 */
@NullMarked
package dev.weft.state;

import org.jspecify.annotations.NullMarked;
