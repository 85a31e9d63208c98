/** JSON Lines, and the list of events inside a JSON document. Start at {@link dev.weft.event.file.json.JsonTables}. */
@NullMarked
package dev.weft.event.file.json;

import org.jspecify.annotations.NullMarked;
