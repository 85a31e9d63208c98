package dev.weft.event.file.table;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of one format, in order. */
public interface RowSource {
    /** The next row, or null after the last. */
    @Nullable
    Row next() throws IOException;
}
