/** The one reader of event files, {@link dev.weft.event.file.EventReader}: it works out how a file was saved, says so, and refuses what is ambiguous. */
@NullMarked
package dev.weft.event.file;

import org.jspecify.annotations.NullMarked;
