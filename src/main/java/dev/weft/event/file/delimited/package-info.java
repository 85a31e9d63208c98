/** Tables saved as text: CSV and its kin, and what a database shell prints. Start at {@link dev.weft.event.file.delimited.TextTables}. */
@NullMarked
package dev.weft.event.file.delimited;

import org.jspecify.annotations.NullMarked;
