package dev.weft.event.file;

import dev.weft.event.Event;
import dev.weft.event.InvalidEventException;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.text.Decompressor;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.TextDecoder;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import org.apache.commons.io.IOUtils;

/**
 * Reads CSV, TSV, edge lists, JSON, JSON Lines and xlsx, gzipped or not, in constant memory.
 *
 * <p>A file passes through {@link Decompressor}, then {@link TextDecoder} unless it is a {@link XlsxWorkbook}, then its format's
 * {@link RowSource}. {@link TableReader} finds the columns from the first rows, and {@link RowParser} reads each row's values.
 */
public final class EventReader {
    /** How much of a text is looked at to tell its format. */
    private static final int HEAD_CHARACTERS = 1 << 15;

    private final RowKind shape;
    private final ReadOptions options;
    private final Consumer<BadRow> badRows;
    private final InferenceNotes notes = new InferenceNotes();

    private EventReader(RowKind shape, ReadOptions options, Consumer<BadRow> badRows) {
        this.shape = shape;
        this.options = options;
        this.badRows = badRows;
    }

    /**
     * Passes each row to one of the two consumers, in order and on the calling thread. Either may throw to stop the
     * reading. Rows without a time come out {@linkplain Event#UNTIMED untimed}. The stream is not closed.
     *
     * @throws InputException if the file as a whole is ambiguous, damaged or over a limit
     */
    public static ReadReport read(InputStream in, ReadOptions options, Consumer<Event> events, Consumer<BadRow> badRows)
            throws IOException {
        return new EventReader(RowKind.EVENTS, options, badRows).readFile(in, RowParser::event, events);
    }

    /** Like {@link #read}, for rows of a source, a target and perhaps a relation. */
    public static ReadReport readPairs(
            InputStream in, ReadOptions options, Consumer<QueryRow> pairs, Consumer<BadRow> badRows)
            throws IOException {
        return new EventReader(RowKind.PAIRS, options, badRows).readFile(in, RowParser::lookup, pairs);
    }

    /** Like {@link #read}, for rows of a source and perhaps a relation. */
    public static ReadReport readUsers(
            InputStream in, ReadOptions options, Consumer<QueryRow> users, Consumer<BadRow> badRows)
            throws IOException {
        return new EventReader(RowKind.USERS, options, badRows).readFile(in, RowParser::lookup, users);
    }

    private <T> ReadReport readFile(InputStream in, BiFunction<RowParser, Row, T> parse, Consumer<T> results)
            throws IOException {
        try (InputStream content = Decompressor.unpack(in, options.maxBytes(), notes)) {
            if (!Decompressor.isZip(content)) {
                return readTable(openText(new TextDecoder(content, options.encoding(), notes)), parse, results);
            }
            try (XlsxWorkbook workbook = XlsxWorkbook.open(content, options.maxBytes())) {
                return readTable(table(workbook.rows(shape, options, notes), TableReader.Kind.SHEET), parse, results);
            }
        }
    }

    private TableReader openText(TextDecoder decoder) throws IOException {
        BufferedReader text = new BufferedReader(decoder);
        String head = peek(text);
        if (options.separator() == null && JsonRows.isJson(head)) {
            JsonFields fields = new JsonFields(shape, options, notes);
            if (JsonRows.isLines(head)) {
                notes.add("JSON Lines");
                return table(JsonRows.ofLines(text, fields), TableReader.Kind.JSON);
            }
            notes.add("JSON");

            return table(JsonRows.ofDocument(text, decoder.lines(), fields), TableReader.Kind.JSON);
        }
        if (head.chars().filter(c -> c == 0).count() > head.length() / 4) {
            throw new InputException("this is binary data, not a file of events. Export the data as CSV.");
        }
        CsvDialect dialect = CsvDialect.of(head, options.separator(), shape);
        notes.add(dialect.describe());
        Matcher hint = CsvDialect.HINT.matcher(head);
        if (hint.find()) {
            IOUtils.skipFully(text, hint.end());
        }
        return table(new DelimitedRows(text, dialect), dialect.kind());
    }

    private TableReader table(RowSource rows, TableReader.Kind kind) throws IOException {
        return TableReader.open(rows, kind, shape, options, notes);
    }

    private <T> ReadReport readTable(TableReader table, BiFunction<RowParser, Row, T> parse, Consumer<T> results)
            throws IOException {
        RowParser parser = new RowParser(table, shape, options, notes);
        long good = 0;
        long bad = 0;
        for (Row row = table.next(); row != null; row = table.next()) {
            T result;
            try {
                result = parse.apply(parser, row);
            } catch (InvalidEventException fault) {
                bad++;
                badRows.accept(new BadRow(good + bad, row.line(), fault.field(), String.valueOf(fault.getMessage())));
                continue;
            }
            good++;
            results.accept(result);
        }
        return new ReadReport(good, bad, notes.all());
    }

    private static String peek(BufferedReader text) throws IOException {
        char[] head = new char[HEAD_CHARACTERS];
        text.mark(head.length + 1);
        int length = IOUtils.read(text, head);
        text.reset();
        return new String(head, 0, length);
    }
}
