package dev.weft.event.file.delimited;

import dev.weft.event.Text;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSample;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.TableFormat;
import dev.weft.event.file.table.TableLayout;
import dev.weft.event.file.table.WeightParser;
import dev.weft.event.file.text.InputException;
import java.io.IOException;
import java.io.StringReader;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a text file's cells are separated.
 *
 * @param separator a space stands for any run of spaces and tabs
 * @param quote what a cell may stand between, or {@link #NO_QUOTE}
 * @param padded whether there may be spaces outside the quotes, which is slower to parse
 * @param quotesInDoubt whether a quote further on may yet turn out to be an ordinary character
 */
record CsvDialect(char separator, char quote, boolean padded, boolean quotesInDoubt) {
    /** Not a character, so with this as the quote nothing is quoted. */
    static final char NO_QUOTE = '\uffff';

    /** In order of preference, from Hive's control character on: a comma may also mark decimals, and a space is in many a value. */
    private static final String CANDIDATES = "\001\t;,| ";

    /** A first line that tells Excel the separator. */
    static final Pattern HINT = Pattern.compile("\\A\"?sep=([^\"\r\n])\"?(?=[\r\n])");

    private static final Pattern TWO_NUMBERS = Pattern.compile("\\d+ +-?[\\d.]+");
    private static final int ROWS_TRIED = 200;

    /** Works it out from the start of the text. */
    static CsvDialect of(String head, ReadOptions options, RowKind kind) throws IOException {
        Character given = options.separator();
        Matcher hint = HINT.matcher(head);
        if (given != null || hint.find()) {
            return with(given != null ? given : hint.group(1).charAt(0), head, options);
        }
        CsvDialect best = with(',', head, options);
        double bestShare = 0;
        for (int at = 0; at < CANDIDATES.length(); at++) {
            char separator = CANDIDATES.charAt(at);
            if (separator != ' ' && head.indexOf(separator) < 0) {
                continue;
            }
            CsvDialect dialect = with(separator, head, options);
            RowSample sample = dialect.sample(head);
            boolean named = TableLayout.findNamed(sample, kind)
                    .filter(found -> found.header().row().width() > 1)
                    .isPresent();
            // Spaces come last, and must do much better: the title "Mail from Ann to Bo" is no header.
            if (dialect.isSpaces()
                    && best.separator == '\t'
                    && kind != RowKind.USERS
                    && shareOfEvenRows(sample) >= bestShare
                    && mixesSpacesIn(best.sample(head).withoutComments(), sample.withoutComments())) {
                return dialect;
            }
            if (dialect.isSpaces() && (bestShare >= 0.5 || (kind == RowKind.USERS && !named))) {
                break;
            }
            if (named) {
                return dialect;
            }
            double share = shareOfEvenRows(sample);
            if (share > bestShare) {
                best = dialect;
                bestShare = share;
            }
        }
        return best;
    }

    /** Whether a file with tabs also has spaces between its columns, as KONECT's have between source and target. */
    private static boolean mixesSpacesIn(RowSample byTabs, RowSample bySpaces) {
        if (bySpaces.usualWidth() == byTabs.usualWidth()) {
            return shareOfEvenRows(bySpaces) == 1 && shareOfEvenRows(byTabs) < 1;
        }
        if (byTabs.values(0).isEmpty() || byTabs.values(1).isEmpty()) {
            return false;
        }
        boolean firstSplits = byTabs.values(0).stream().allMatch(TWO_NUMBERS.asMatchPredicate());
        if (firstSplits != byTabs.values(1).stream().allMatch(TWO_NUMBERS.asMatchPredicate())) {
            return firstSplits
                    ? byTabs.values(1).stream().allMatch(WeightParser::looksLikeOne)
                    : byTabs.values(0).stream().allMatch(WeightParser::isShortWhole);
        }
        boolean wordPairs = bySpaces.usualWidth() == byTabs.usualWidth() + 1
                && byTabs.values(0).stream().allMatch(cell -> cell.contains(" "))
                && byTabs.values(1).stream().allMatch(WeightParser::looksLikeOne);
        Set<String> firstWords = Set.copyOf(bySpaces.values(0));
        if (wordPairs
                && 2 * bySpaces.values(1).stream().filter(firstWords::contains).count()
                        >= bySpaces.rows().size()) {
            throw new InputException(
                    "the first column, as in " + Text.quote(byTabs.values(0).get(0)) + ", could be one"
                            + " id or a source and a target. Say which with --separator tab or --separator space.");
        }
        return false;
    }

    boolean isSpaces() {
        return separator == ' ';
    }

    TableFormat format() {
        return switch (separator) {
            case ';' -> TableFormat.SEMICOLONS;
            case ' ' -> TableFormat.SPACES;
            default -> TableFormat.TEXT;
        };
    }

    String describe() {
        return switch (separator) {
            case ',' -> "CSV";
            case ';' -> "separated by semicolons";
            case '\t' -> "separated by tabs";
            case ' ' -> "separated by spaces";
            default -> "separated by " + Text.quote(String.valueOf(separator));
        };
    }

    private static CsvDialect with(char separator, String head, ReadOptions options) {
        List<String> lines = head.lines()
                .limit(ROWS_TRIED)
                .filter(line -> !line.isBlank() && !line.startsWith("#") && !line.startsWith("%"))
                .toList();
        boolean padded = separator != ' ' && (head.contains(separator + " \"") || head.contains("\" " + separator));
        if (options.quotes() != null) {
            return new CsvDialect(separator, options.quotes() ? '"' : NO_QUOTE, padded && options.quotes(), false);
        }
        if (isSingleQuoted(separator, lines)) {
            return new CsvDialect(separator, '\'', false, false);
        }
        // Between spaces, the quotes in a comment would be taken for a cell's.
        boolean plain = separator == ' '
                ? head.lines().noneMatch(line -> line.matches("(?![#%]).*\".*"))
                : (separator == '\t' || separator == '\001') && hasBareQuotes(separator, head);
        return new CsvDialect(separator, plain ? NO_QUOTE : '"', padded && !plain, separator == '\t');
    }

    /** As SQL writes text: each line has a cell between apostrophes, and none starts with a double quote. */
    private static boolean isSingleQuoted(char separator, List<String> lines) {
        String mark = String.valueOf(separator);
        return lines.size() > 1
                && separator != '\''
                && lines.stream()
                        .skip(1)
                        .map(line -> mark + line + mark)
                        .allMatch(line ->
                                line.contains(mark + "'") && line.contains("'" + mark) && !line.contains(mark + '"'));
    }

    /** Databases quote nothing between tabs. Each line is then a whole row, though a cell opens a quote that it does not close. */
    private static boolean hasBareQuotes(char separator, String head) {
        List<String[]> rows = head.lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .map(line -> line.split(String.valueOf(separator), -1))
                .toList();
        return rows.stream().allMatch(cells -> cells.length > 1 && cells.length == rows.get(0).length)
                && rows.stream()
                        .flatMap(Arrays::stream)
                        .map(String::strip)
                        .anyMatch(cell -> cell.startsWith("\"") && (cell.length() == 1 || !cell.endsWith("\"")));
    }

    /** The rows up to the first that does not parse, as the one cut off by the end of the head may not. */
    private RowSample sample(String head) throws IOException {
        RowSource rows = new DelimitedRows(new StringReader(head), this);
        return RowSample.take(
                () -> {
                    try {
                        return rows.next();
                    } catch (InputException notThisDialect) {
                        return null;
                    }
                },
                ROWS_TRIED);
    }

    private static double shareOfEvenRows(RowSample sample) {
        int width = sample.usualWidth();
        List<Row> rows = sample.withoutComments().rows();
        return width < 2 ? 0 : rows.stream().filter(row -> row.width() == width).count() / (double) rows.size();
    }
}
