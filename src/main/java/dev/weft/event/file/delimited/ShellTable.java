package dev.weft.event.file.delimited;

import dev.weft.event.InvalidEventException;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.Table;
import dev.weft.event.file.table.TableFormat;
import dev.weft.event.file.text.NumberedLines;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A table drawn with rules, as psql, mysql, sqlite3, sqlcmd, DuckDB, Spark and Markdown do. Either bars stand between the
 * cells, or each column is as wide as the dashes under its name.
 */
final class ShellTable implements RowSource {
    private static final Pattern RULE = Pattern.compile("(?=.*[-=─═]{2})[-=+|: \\t\\u2500-\\u257f]+");
    private static final Pattern BAR = Pattern.compile("[|│┃┆║]");
    private static final Pattern DASHES = Pattern.compile("[-=]+");
    private static final Pattern GAP = Pattern.compile("\\s{2,}|\\t");

    /** DuckDB and Polars print each column's type under its name. */
    private static final Pattern TYPES = Pattern.compile(
            "[│┆ ]++((varchar|str|uuid|bool|date|time|double|float|decimal|u?int|[iuf]\\d)[^│┆]*+[│┆ ]++)++");

    private static final Pattern ABRIDGED =
            Pattern.compile("only showing top \\d+ rows?|[│┆| ]*+[·…][│┆|·… ]*+|│.*\\(\\d+ shown\\).*");
    private static final Pattern SIZE = Pattern.compile("│ \\d+ rows? +\\d+ columns? +│|Time: [\\d.]+ ms.*");

    private static final int MAX_LINES_ABOVE = 12;
    private static final int TAB_STOP = 8;

    private final NumberedLines lines;
    private final boolean boxed;

    /** Where each column starts; empty if bars divide them. */
    private final int[] starts;

    private int linesAbove;

    private ShellTable(NumberedLines lines, int linesAbove, String header, int[] starts) {
        this.lines = lines;
        this.linesAbove = linesAbove;
        this.boxed = BAR.matcher(header.strip()).lookingAt();
        this.starts = starts;
    }

    /**
     * The table, or null if the text is not one.
     *
     * @param first the first lines that are not blank
     */
    static @Nullable Table open(NumberedLines lines, List<String> first) {
        for (int at = 0; at + 1 < first.size() && at <= MAX_LINES_ABOVE; at++) {
            String line = first.get(at);
            if (isRule(line) || line.startsWith("#") || line.startsWith("%")) {
                continue;
            }
            boolean underlined = isRule(first.get(at + 1))
                    || TYPES.matcher(first.get(at + 1)).matches();
            if (BAR.matcher(line).find()) {
                boolean topped = at > 0
                        && isRule(first.get(at - 1))
                        && BAR.matcher(line.strip()).lookingAt();
                // A box round a single row has no header.
                boolean headed = underlined && !(topped && at + 2 == first.size());
                return !underlined && !topped
                        ? null
                        : new Table(
                                new ShellTable(lines, at, line, new int[0]),
                                headed ? TableFormat.HEADED_TEXT : TableFormat.TEXT);
            }
            int[] starts = DASHES.matcher(first.get(at + 1))
                    .results()
                    .mapToInt(MatchResult::start)
                    .toArray();
            if (underlined && starts.length > 1) {
                ShellTable table = new ShellTable(lines, at, line, starts);
                String[] names = table.cells(line);
                if (names.length == starts.length && !names[names.length - 1].isEmpty() && !names[1].isEmpty()) {
                    return new Table(table, TableFormat.HEADED_TEXT);
                }
            }
        }
        return null;
    }

    @Override
    public @Nullable Row next() throws IOException {
        for (String line = lines.next(); line != null; line = lines.next()) {
            if (linesAbove > 0) {
                linesAbove--;
                continue;
            }
            if (ABRIDGED.matcher(line).matches()) {
                throw lines.refusal(
                        "the shell left rows out when it printed this table. Export the whole of it as CSV.");
            }
            if (isRule(line)
                    || Row.isFooter(line.strip())
                    || SIZE.matcher(line).matches()
                    || TYPES.matcher(line).matches()) {
                continue;
            }
            String[] cells = cells(line);
            if (starts.length > 0 && cells.length != starts.length) {
                return new Row(
                        lines.number(), new InvalidEventException("event", "the row does not line up with the header"));
            }
            return new Row(lines.number(), cells);
        }
        return null;
    }

    private String[] cells(String line) {
        if (starts.length > 0) {
            return byPosition(line);
        }
        String[] cells = stripped(BAR.split(line, -1));
        int end = cells.length - (boxed && cells.length > 1 && cells[cells.length - 1].isEmpty() ? 1 : 0);
        return Arrays.copyOfRange(cells, boxed && cells[0].isEmpty() && end > 0 ? 1 : 0, end);
    }

    /** Shells differ on how wide a character beyond Latin is, so a row is split at its gaps if it can be. */
    private String[] byPosition(String line) {
        String[] atGaps = GAP.split(line.strip(), -1);
        if (atGaps.length == starts.length) {
            return atGaps;
        }
        String spaced = withoutTabs(line);
        String[] cells = new String[starts.length];
        for (int at = 0; at < starts.length; at++) {
            int from = at == 0 ? 0 : Math.min(starts[at], spaced.length());
            int to = at + 1 == starts.length ? spaced.length() : Math.min(starts[at + 1], spaced.length());
            if (to < spaced.length() && spaced.charAt(to - 1) != ' ') {
                return line.strip().split("\\s+", -1);
            }
            cells[at] = spaced.substring(from, to);
        }
        return stripped(cells);
    }

    private static String withoutTabs(String line) {
        StringBuilder spaced = new StringBuilder();
        line.chars()
                .forEach(c -> spaced.append(c == '\t' ? " ".repeat(TAB_STOP - spaced.length() % TAB_STOP) : (char) c));
        return spaced.toString();
    }

    private static String[] stripped(String[] cells) {
        return Arrays.stream(cells).map(String::strip).toArray(String[]::new);
    }

    private static boolean isRule(String line) {
        return RULE.matcher(line).matches();
    }
}
