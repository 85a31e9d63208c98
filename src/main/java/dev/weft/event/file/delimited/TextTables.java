package dev.weft.event.file.delimited;

import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.Table;
import dev.weft.event.file.table.TableFormat;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.NumberedLines;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;

/** Opens a text of rows and columns, however they are set apart. */
public final class TextTables {
    private static final Pattern DOUBLE_COLON = Pattern.compile("::");

    /** MovieLens's rows. An IPv6 address or a C++ name has double colons too, but then another separator as well. */
    private static final Pattern DOUBLE_COLON_ROW =
            Pattern.compile("[^\\s,;|:]+::[^\\s,;|:]+(::[^\\s,;|]*)?|\\d+::\\d+::[^\\t,;|]*(::.*)?");

    private static final int LINES_TRIED = 50;

    private TextTables() {}

    /**
     * Works out how the cells are set apart.
     *
     * @param head the start of {@code text}, which has not been consumed
     */
    public static Table open(BufferedReader text, String head, RowKind kind, ReadOptions options, InferenceNotes notes)
            throws IOException {
        List<String> lines =
                head.lines().filter(line -> !line.isBlank()).limit(LINES_TRIED).toList();
        Table printed = options.separator() == null ? ShellTable.open(new NumberedLines(text), lines) : null;
        if (printed != null) {
            notes.add("a table as a database shell prints it");
            return printed;
        }
        if (options.separator() == null && kind != RowKind.USERS && hasDoubleColons(lines)) {
            notes.add("separated by double colons");
            return new Table(splitAtDoubleColons(new NumberedLines(text)), TableFormat.TEXT);
        }
        CsvDialect dialect = CsvDialect.of(head, options, kind);
        notes.add(dialect.describe());
        Matcher hint = CsvDialect.HINT.matcher(head);
        if (hint.find()) {
            IOUtils.skipFully(text, hint.end());
        }
        return new Table(new DelimitedRows(text, dialect), dialect.format());
    }

    private static boolean hasDoubleColons(List<String> lines) {
        return 2
                        * lines.stream()
                                .map(String::strip)
                                .filter(DOUBLE_COLON_ROW.asMatchPredicate())
                                .count()
                > lines.stream().filter(line -> !line.startsWith("#")).count();
    }

    private static RowSource splitAtDoubleColons(NumberedLines lines) {
        return () -> {
            String line = lines.next();
            return line == null
                    ? null
                    : new Row(
                            lines.number(),
                            Arrays.stream(DOUBLE_COLON.split(line, -1))
                                    .map(String::strip)
                                    .toArray(String[]::new));
        };
    }
}
