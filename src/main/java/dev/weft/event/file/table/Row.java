package dev.weft.event.file.table;

import dev.weft.event.InvalidEventException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One row of any format, as text. An absent value is an empty cell. */
public final class Row {
    private final long line;
    private final String[] cells;
    private final @Nullable InvalidEventException fault;

    public Row(long line, String... cells) {
        this.line = line;
        this.cells = cells;
        this.fault = null;
    }

    /** A row that its format has already found to be bad. */
    public Row(long line, InvalidEventException fault) {
        this.line = line;
        this.cells = new String[0];
        this.fault = fault;
    }

    public long line() {
        return line;
    }

    public @Nullable InvalidEventException fault() {
        return fault;
    }

    public int width() {
        return cells.length;
    }

    /** The cell at this index, or an empty one where the row has none. */
    public String cell(int index) {
        return index >= 0 && index < cells.length ? cells[index] : "";
    }

    /** The width without any empty cells at the end. */
    public int usedWidth() {
        int used = cells.length;
        while (used > 0 && cells[used - 1].isEmpty()) {
            used--;
        }
        return used;
    }

    int filled() {
        return (int) Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
    }

    public boolean isBlank() {
        return fault == null && usedWidth() == 0;
    }

    int characters() {
        return cells.length + Arrays.stream(cells).mapToInt(String::length).sum();
    }

    public boolean repeats(Row other) {
        return Arrays.equals(cells, other.cells);
    }

    /** Whether it starts as a comment does. A hashtag used as an id does too. */
    public boolean isMarked() {
        String first = cell(0);
        return !first.isEmpty() && (first.charAt(0) == '#' || first.charAt(0) == '%');
    }

    /** Whether it is a comment, in a table whose rows have this many cells. */
    public boolean isComment(int tableWidth) {
        if (!isMarked()) {
            return false;
        }
        String first = cell(0);
        boolean couldBeId = first.length() > 1 && Character.isLetterOrDigit(first.codePointAt(1));
        return !couldBeId || cells.length != tableWidth || (tableWidth > 1 && filled() == 1);
    }

    /** The row without its first {@code count} cells. */
    Row drop(int count) {
        return new Row(line, Arrays.copyOfRange(cells, count, cells.length));
    }
}
