/** The event, the rule that folds events into a cell, and the event's JSON form. Start at {@link dev.weft.event.Event}. */
@NullMarked
package dev.weft.event;

import org.jspecify.annotations.NullMarked;
