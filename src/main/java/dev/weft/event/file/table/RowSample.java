package dev.weft.event.file.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** The first rows of a file, from which its layout and spellings are inferred. None is blank. */
public record RowSample(List<Row> rows) {
    private static final int MAX_ROWS = 20_000;
    private static final int MAX_CHARACTERS = 1 << 20;

    public static RowSample take(RowSource source) throws IOException {
        return take(source, MAX_ROWS);
    }

    public static RowSample take(RowSource source, int maxRows) throws IOException {
        List<Row> rows = new ArrayList<>();
        int characters = 0;
        while (rows.size() < maxRows && characters < MAX_CHARACTERS) {
            Row row = source.next();
            if (row == null) {
                break;
            }
            if (!row.isBlank()) {
                rows.add(row);
                characters += row.characters();
            }
        }
        return new RowSample(rows);
    }

    /** These rows, and then the others. */
    public RowSource followedBy(RowSource rest) {
        Iterator<Row> sampled = rows.iterator();
        return () -> sampled.hasNext() ? sampled.next() : rest.next();
    }

    /** Whether the file may have more rows than were taken. */
    boolean isFull() {
        return rows.size() >= MAX_ROWS
                || rows.stream().mapToInt(Row::characters).sum() >= MAX_CHARACTERS;
    }

    public RowSample from(int first) {
        return new RowSample(rows.subList(first, rows.size()));
    }

    public RowSample withoutComments() {
        int width = usualWidth();
        return new RowSample(rows.stream().filter(row -> !row.isComment(width)).toList());
    }

    /** The number of cells that most rows have, comments aside; the larger on a tie. */
    public int usualWidth() {
        int[] counts = new int[1 + rows.stream().mapToInt(Row::width).max().orElse(0)];
        for (Row row : rows) {
            counts[row.width()] += row.isComment(row.width()) ? 0 : 1;
        }
        int usual = 0;
        for (int width = 1; width < counts.length; width++) {
            usual = counts[width] > 0 && counts[width] >= counts[usual] ? width : usual;
        }
        return usual;
    }

    /** Whether the column holds whole numbers that only go up. */
    boolean isRowNumbers(int column) {
        long last = -1;
        for (Row row : rows) {
            if (!WeightParser.isShortWhole(row.cell(column)) || Long.parseLong(row.cell(column)) <= last) {
                return false;
            }
            last = Long.parseLong(row.cell(column));
        }
        return last >= 0;
    }

    /** The column's cells that are neither empty nor a word for that. */
    public List<String> values(int column) {
        return rows.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !cell.isEmpty() && !NullWords.USUAL.contains(cell))
                .toList();
    }

    boolean holds(String value) {
        return rows.stream().anyMatch(row -> {
            for (int at = 0; at < row.width(); at++) {
                if (row.cell(at).equals(value)) {
                    return true;
                }
            }
            return false;
        });
    }
}
