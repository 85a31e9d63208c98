package dev.weft.event.file;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of one format, in order. */
interface Rows {
    /** The next row, or null after the last. */
    @Nullable
    Row next() throws IOException;
}
