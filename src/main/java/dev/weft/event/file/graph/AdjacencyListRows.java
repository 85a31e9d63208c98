package dev.weft.event.file.graph;

import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.text.NumberedLines;
import java.io.IOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** NetworkX's adjacency list: on each line a source, then all its targets. */
final class AdjacencyListRows implements RowSource {
    private static final Pattern BETWEEN = Pattern.compile("[\\s,]+");

    private final NumberedLines lines;
    private String[] ids = {};
    private int next;

    AdjacencyListRows(NumberedLines lines) {
        this.lines = lines;
    }

    @Override
    public @Nullable Row next() throws IOException {
        while (next >= ids.length) {
            String line = lines.next();
            if (line == null) {
                return null;
            }
            if (!line.startsWith("#")) {
                if (line.strip().endsWith("}")) {
                    throw lines.refusal("this is a multiline adjacency list. Save the graph with write_edgelist.");
                }
                ids = BETWEEN.split(line.strip(), -1);
                next = 1;
            }
        }
        return Row.exact(lines.number(), ids[0], ids[next++]);
    }
}
