package dev.weft.event.file;

import dev.weft.event.Text;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSample;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.TableLayout;
import dev.weft.event.file.text.InputException;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a text file's cells are separated.
 *
 * @param separator a space stands for any run of spaces and tabs
 * @param quoted whether a cell may be in quotes
 * @param padded whether there may be spaces outside the quotes, which is slower to parse
 */
record CsvDialect(char separator, boolean quoted, boolean padded) {
    /** In order of preference: a comma may also mark decimals, and a space is in many a value. */
    private static final String CANDIDATES = "\t;,| ";

    /** A first line that tells Excel the separator. */
    static final Pattern HINT = Pattern.compile("\\A\"?sep=([^\"\r\n])\"?(?=[\r\n])");

    private static final int ROWS_TRIED = 200;

    /** Works it out from the start of the text. */
    static CsvDialect of(String head, @Nullable Character given, RowKind shape) throws IOException {
        Matcher hint = HINT.matcher(head);
        if (given != null || hint.find()) {
            return with(given != null ? given : hint.group(1).charAt(0), head);
        }
        CsvDialect best = with(',', head);
        double bestShare = 0;
        for (int at = 0; at < CANDIDATES.length(); at++) {
            CsvDialect dialect = with(CANDIDATES.charAt(at), head);
            RowSample sample = dialect.sample(head);
            boolean named = TableLayout.findNamed(sample, shape)
                    .filter(found -> found.header().row().width() > 1)
                    .isPresent();
            // Spaces come last, and must do much better: the title "Mail from Ann to Bo" is no header.
            if (dialect.isSpaces() && (bestShare >= 0.5 || (shape == RowKind.USERS && !named))) {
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

    boolean isSpaces() {
        return separator == ' ';
    }

    TableReader.Kind kind() {
        return switch (separator) {
            case ';' -> TableReader.Kind.SEMICOLONS;
            case ' ' -> TableReader.Kind.SPACES;
            default -> TableReader.Kind.TEXT;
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

    private static CsvDialect with(char separator, String head) {
        if (separator == ' ') {
            // Between spaces, the quotes in a comment would be taken for a cell's.
            return new CsvDialect(separator, head.lines().anyMatch(line -> line.matches("(?![#%]).*\".*")), false);
        }
        return new CsvDialect(separator, true, head.contains(separator + " \"") || head.contains("\" " + separator));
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
