/** What the columns of a table hold, and how its weights and times are spelled. Start at {@link dev.weft.event.file.table.TableLayout}. */
@NullMarked
package dev.weft.event.file.table;

import org.jspecify.annotations.NullMarked;
