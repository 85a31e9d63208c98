package dev.weft.event.file.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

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

    public RowSample from(int first) {
        return new RowSample(rows.subList(first, rows.size()));
    }

    public RowSample withoutComments() {
        int width = usualWidth();
        return new RowSample(rows.stream().filter(row -> !row.isComment(width)).toList());
    }

    /** The number of cells that most rows have, comments aside; the larger on a tie. */
    public int usualWidth() {
        return rows.stream()
                .filter(row -> !row.isComment(row.width()))
                .collect(Collectors.groupingBy(Row::width, Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .orElse(0);
    }

    /** The column's cells that are not empty. */
    List<String> values(int column) {
        return rows.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !cell.isEmpty())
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
