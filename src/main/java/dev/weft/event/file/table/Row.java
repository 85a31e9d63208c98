package dev.weft.event.file.table;

import dev.weft.event.InvalidEventException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One row of any format, as text. An absent value is an empty cell. */
public final class Row {
    /** What a database shell prints after the last row. */
    private static final Pattern FOOTER = Pattern.compile(
            "\\(\\d+ (rows?|row\\(s\\))( affected)?\\)|\\d+ rows? (in set|selected).*|Completion time: .*");

    private final long line;
    private final String[] cells;
    private final long quoted;
    private final @Nullable InvalidEventException fault;

    public Row(long line, String... cells) {
        this(line, cells, 0);
    }

    /**
     * @param quoted the {@linkplain #bit bits} of the cells that were in quotes, or are text by their type
     */
    public Row(long line, String[] cells, long quoted) {
        this.line = line;
        this.cells = cells;
        this.quoted = quoted;
        this.fault = null;
    }

    /** A row in which no word stands for a missing value. */
    public static Row exact(long line, String... cells) {
        return new Row(line, cells, -1L);
    }

    /** A cell's bit in a set of cells. Those past the 63rd share one. */
    public static long bit(int index) {
        return 1L << Math.min(index, Long.SIZE - 1);
    }

    /** A row that its format has already found to be bad. */
    public Row(long line, InvalidEventException fault) {
        this.line = line;
        this.cells = new String[0];
        this.quoted = 0;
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

    public boolean isQuoted(int index) {
        return (quoted & bit(index)) != 0;
    }

    /** The cells that are not empty. */
    public List<String> values() {
        return Arrays.stream(cells).filter(cell -> !cell.isEmpty()).toList();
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
        return values().size();
    }

    public boolean isBlank() {
        return fault == null && usedWidth() == 0;
    }

    int characters() {
        int characters = cells.length;
        for (String cell : cells) {
            characters += cell.length();
        }
        return characters;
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
            return isRuleOrFooter(tableWidth);
        }
        String first = cell(0);
        boolean couldBeId = first.length() > 1 && Character.isLetterOrDigit(first.codePointAt(1));
        return !couldBeId || cells.length != tableWidth || (tableWidth > 1 && filled() == 1);
    }

    private boolean isRuleOrFooter(int tableWidth) {
        String first = cell(0);
        char start = first.isEmpty() ? ' ' : first.charAt(0);
        if (start == '-' && first.startsWith("--")) {
            return Arrays.stream(cells).allMatch(cell -> cell.chars().allMatch(c -> c == '-'));
        }
        return (start == '(' || cells.length != tableWidth) && isFooter(String.join(" ", cells));
    }

    /** Whether the line is a database shell's count of rows. */
    public static boolean isFooter(String line) {
        return FOOTER.matcher(line).matches();
    }

    /** The row with this cell emptied. */
    Row without(int index) {
        String[] rest = cells.clone();
        rest[index] = "";
        return new Row(line, rest, quoted);
    }

    /** The row with an empty cell before its first. */
    Row indented() {
        String[] more = new String[cells.length + 1];
        more[0] = "";
        System.arraycopy(cells, 0, more, 1, cells.length);
        return new Row(line, more);
    }

    /** The row without its first {@code count} cells. */
    Row drop(int count) {
        return new Row(line, Arrays.copyOfRange(cells, count, cells.length));
    }
}
