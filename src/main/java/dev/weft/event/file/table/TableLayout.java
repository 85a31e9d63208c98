package dev.weft.event.file.table;

import dev.weft.event.Text;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a table's data starts and what its columns hold.
 *
 * @param width how many cells a data row has
 * @param firstDataRow an index into the sample
 */
public record TableLayout(
        List<ColumnRole> columns,
        int width,
        int firstDataRow,
        @Nullable Row header) {
    /** A title and export details take a few rows. Further down, a row such as "user,friend" is data. */
    private static final int MAX_ROWS_ABOVE_HEADER = 12;

    private static final int NAMES_SHOWN = 12;

    /** A header, and the index in the sample of the row after it. */
    public record Found(HeaderNames header, int next) {}

    public static TableLayout find(RowSample sample, RowKind shape, ReadOptions options, InferenceNotes notes) {
        List<ColumnRole> given = options.columns();
        if (!given.isEmpty() && !given.containsAll(shape.required())) {
            throw new InputException("--columns must name " + ColumnRole.join(shape.required()));
        }
        if (sample.withoutComments().rows().isEmpty()
                && findNamed(sample, shape).isEmpty()) {
            return new TableLayout(shape.usual(), 0, 0, null);
        }
        Optional<Found> found = Boolean.FALSE.equals(options.header())
                ? Optional.empty()
                : findNamed(sample, shape).or(() -> findUnknown(sample, options.header() != null));
        return found.map(header -> under(header, sample, shape, given, notes))
                .orElseGet(() -> bare(sample, shape, given, notes));
    }

    /** The row that names the required columns, or else the last comment above the data that does. */
    public static Optional<Found> findNamed(RowSample sample, RowKind shape) {
        int width = sample.usualWidth();
        Optional<Found> inComment = Optional.empty();
        int above = 0;
        for (int at = 0; at < sample.rows().size() && above <= MAX_ROWS_ABOVE_HEADER; at++) {
            Row row = sample.rows().get(at);
            if (row.isComment(width)) {
                HeaderNames header = HeaderNames.inComment(row);
                int names = header.row().width();
                if (above == 0 && (names == width || width == 0) && 2 * header.known() > names && header.names(shape)) {
                    inComment = Optional.of(new Found(header, at + 1));
                }
                continue;
            }
            HeaderNames header = new HeaderNames(row);
            if (header.names(shape) && !isData(row, sample.from(at + 1))) {
                return Optional.of(new Found(header, at + 1));
            }
            above++;
        }
        return inComment;
    }

    /** Ids such as {@code user1} and {@code b} pass for names, but sit beside numbers or above their like. */
    private static boolean isData(Row row, RowSample below) {
        if (cells(row).stream().anyMatch(ColumnRole.SOURCE.label()::equalsIgnoreCase)) {
            return false;
        }
        if (cells(row).stream().anyMatch(ColumnInference::isNumberOrDate)) {
            return true;
        }
        return IntStream.range(0, Math.min(2, row.width())).anyMatch(at -> {
            String like = row.cell(at).length() == 1 ? "\\p{L}" : row.cell(at).replaceFirst("\\d$", "") + "\\d+";
            return row.cell(at).matches("\\p{L}|\\p{L}+\\d")
                    && (below.rows().isEmpty()
                            || below.values(at).stream()
                                    .anyMatch(Pattern.compile(like).asMatchPredicate()));
        });
    }

    /** The first full row, if it is a header whose names are not known. */
    private static Optional<Found> findUnknown(RowSample sample, boolean certain) {
        int width = sample.usualWidth();
        for (int at = 0; at < sample.rows().size(); at++) {
            Row row = sample.rows().get(at);
            boolean title =
                    row.filled() == 1 && width > 1 && at + 1 < sample.rows().size();
            if (!row.isComment(width) && !title) {
                HeaderNames header = new HeaderNames(row);
                RowSample below = sample.from(at + 1).withoutComments();
                boolean words = cells(row).stream()
                        .noneMatch(cell -> ColumnInference.isNumberOrDate(cell) || below.holds(cell));
                boolean known = cells(row).stream()
                        .filter(cell -> cell.matches("\\D{2,}"))
                        .anyMatch(cell -> new HeaderNames(new Row(row.line(), cell)).known() > 0 && !isValueToo(cell));
                boolean isHeader = certain || (words && (known || ColumnInference.differsFromData(row, below)));
                return isHeader ? Optional.of(new Found(header, at + 1)) : Optional.empty();
            }
        }
        return Optional.empty();
    }

    /** Words that name a column in one file and a relation in another. */
    private static boolean isValueToo(String word) {
        return word.matches("(?i)link|edge|friend|follow.*|contact|rating|trustee|peer|neighbou?r|other");
    }

    private static TableLayout under(
            Found found, RowSample sample, RowKind shape, List<ColumnRole> given, InferenceNotes notes) {
        HeaderNames header = found.header();
        if (given.isEmpty() && !header.names(shape)) {
            String names = cells(header.row()).stream()
                    .limit(NAMES_SHOWN)
                    .map(Text::quote)
                    .collect(Collectors.joining(", "));
            throw new InputException("line " + header.row().line() + ": cannot tell which of the columns " + names
                    + " hold the " + ColumnRole.join(shape.required()).replace(",", " and ")
                    + ". Name each in order, as in --columns " + ColumnRole.join(shape.required())
                    + ",_ (_ skips one), or add --header no if this line is data.");
        }
        List<ColumnRole> columns = given.isEmpty() ? header.columns(shape) : given;
        sample.rows().subList(0, found.next() - 1).forEach(row -> notes.tally("lines above the header skipped"));
        notes.add("columns " + header.describe(columns));
        int width = Math.max(header.row().width(), columns.size());
        return new TableLayout(columns, width, found.next(), header.row());
    }

    private static TableLayout bare(RowSample sample, RowKind shape, List<ColumnRole> given, InferenceNotes notes) {
        List<ColumnRole> columns = given.isEmpty() ? ColumnInference.columns(sample.withoutComments(), shape) : given;
        notes.add("no header, columns " + ColumnRole.join(columns));
        return new TableLayout(columns, Math.max(sample.usualWidth(), columns.size()), 0, null);
    }

    private static List<String> cells(Row row) {
        return IntStream.range(0, row.width())
                .mapToObj(row::cell)
                .filter(cell -> !cell.isEmpty())
                .toList();
    }
}
