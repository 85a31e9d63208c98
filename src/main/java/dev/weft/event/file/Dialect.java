package dev.weft.event.file;

import dev.weft.event.Text;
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
record Dialect(char separator, boolean quoted, boolean padded) {
    /** In order of preference: a comma may also mark decimals, and a space is in many a value. */
    private static final String CANDIDATES = "\t;,| ";

    /** A first line that tells Excel the separator. */
    static final Pattern HINT = Pattern.compile("\\A\"?sep=([^\"\r\n])\"?(?=[\r\n])");

    private static final int ROWS_TRIED = 200;

    /** Works it out from the start of the text. */
    static Dialect of(String head, @Nullable Character given, Shape shape) throws IOException {
        Matcher hint = HINT.matcher(head);
        if (given != null || hint.find()) {
            return with(given != null ? given : hint.group(1).charAt(0), head);
        }
        Dialect best = with(',', head);
        double bestShare = 0;
        for (int at = 0; at < CANDIDATES.length(); at++) {
            Dialect dialect = with(CANDIDATES.charAt(at), head);
            Sample sample = dialect.sample(head);
            boolean named = Heading.findNamed(sample, shape)
                    .filter(found -> found.header().row().width() > 1)
                    .isPresent();
            // Spaces come last, and must do much better: the title "Mail from Ann to Bo" is no header.
            if (dialect.isSpaces() && (bestShare >= 0.5 || (shape == Shape.USERS && !named))) {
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

    Table.Kind kind() {
        return switch (separator) {
            case ';' -> Table.Kind.SEMICOLONS;
            case ' ' -> Table.Kind.SPACES;
            default -> Table.Kind.TEXT;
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

    private static Dialect with(char separator, String head) {
        if (separator == ' ') {
            // Between spaces, the quotes in a comment would be taken for a cell's.
            return new Dialect(separator, head.lines().anyMatch(line -> line.matches("(?![#%]).*\".*")), false);
        }
        return new Dialect(separator, true, head.contains(separator + " \"") || head.contains("\" " + separator));
    }

    /** The rows up to the first that does not parse, as the one cut off by the end of the head may not. */
    private Sample sample(String head) throws IOException {
        Rows rows = new DelimitedRows(new StringReader(head), this);
        return Sample.take(
                () -> {
                    try {
                        return rows.next();
                    } catch (InputException notThisDialect) {
                        return null;
                    }
                },
                ROWS_TRIED);
    }

    private static double shareOfEvenRows(Sample sample) {
        int width = sample.usualWidth();
        List<Row> rows = sample.withoutComments().rows();
        return width < 2 ? 0 : rows.stream().filter(row -> row.width() == width).count() / (double) rows.size();
    }
}
