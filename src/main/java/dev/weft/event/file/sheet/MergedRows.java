package dev.weft.event.file.sheet;

import dev.weft.event.file.table.HeaderNames;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.text.InferenceNotes;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A sheet's rows, where a cell that is merged down over several rows gives its value to each, as it appears to. */
final class MergedRows implements RowSource {
    /** A header that is two rows high is near the top, and gives nothing to its second row. */
    private static final int LAST_HEADER_ROW = 15;

    /** Rows count from 1 and columns from 0. A range's other columns stay empty. */
    record Merge(int firstRow, int lastRow, int column) {}

    private record Spread(int lastRow, String value) {}

    private final RowSource rows;
    private final Queue<Merge> ahead;
    private final InferenceNotes notes;
    private final Map<Integer, Spread> byColumn = new HashMap<>();
    private boolean headerSeen;

    MergedRows(RowSource rows, List<Merge> merges, InferenceNotes notes) {
        this.rows = rows;
        this.notes = notes;
        this.ahead = new ArrayDeque<>(merges.stream()
                .filter(merge -> merge.lastRow() > merge.firstRow())
                .sorted(Comparator.comparingInt(Merge::firstRow))
                .toList());
    }

    @Override
    public @Nullable Row next() throws IOException {
        Row row = rows.next();
        if (row == null || row.isBlank() || (ahead.isEmpty() && byColumn.isEmpty())) {
            return row;
        }
        byColumn.values().removeIf(spread -> spread.lastRow() < row.line());
        Row filled = byColumn.isEmpty() ? row : fill(row);
        boolean header = !headerSeen && row.line() <= LAST_HEADER_ROW && new HeaderNames(row).names(RowKind.EVENTS);
        headerSeen |= header;
        while (!ahead.isEmpty() && ahead.element().firstRow() <= row.line()) {
            Merge merge = ahead.remove();
            if (merge.firstRow() == row.line()
                    && !header
                    && !row.cell(merge.column()).isEmpty()) {
                byColumn.put(merge.column(), new Spread(merge.lastRow(), row.cell(merge.column())));
            }
        }
        return filled;
    }

    private Row fill(Row row) {
        int width = Math.max(
                row.width(),
                1 + byColumn.keySet().stream().max(Integer::compare).orElse(0));
        String[] cells = IntStream.range(0, width).mapToObj(row::cell).toArray(String[]::new);
        byColumn.forEach((column, spread) -> cells[column] = spread.value());
        notes.count("rows given a merged cell's value");
        return new Row(row.line(), cells);
    }
}
