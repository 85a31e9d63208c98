package dev.weft.event.file;

import dev.weft.event.file.table.ColumnRole;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSample;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.TableLayout;
import dev.weft.event.file.text.InferenceNotes;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A file's data rows, with what each column holds. Blank rows, comments and repeats of the header are left out. */
final class TableReader implements RowSource {
    private final TableLayout heading;
    private final RowSample sample;
    private final Iterator<Row> sampled;
    private final RowSource rest;
    private final Kind kind;
    private final InferenceNotes notes;

    /** What a format's rows promise. */
    enum Kind {
        /** A short row is a broken one. */
        TEXT,
        /** Text as it is saved where decimals follow a comma. */
        SEMICOLONS,
        /** Text in which no cell can be empty, so one that is missing shifts the rest. */
        SPACES,
        /** A row ends at its last value. */
        SHEET,
        /** Fields are named, nothing is a comment, and a number is a time only as the event defines it. */
        JSON;

        boolean isText() {
            return this != SHEET && this != JSON;
        }
    }

    private TableReader(TableLayout heading, RowSample sample, RowSource rest, Kind kind, InferenceNotes notes) {
        this.heading = heading;
        this.sample = sample.from(heading.firstDataRow());
        this.sampled = this.sample.rows().iterator();
        this.rest = rest;
        this.kind = kind;
        this.notes = notes;
    }

    static TableReader open(RowSource rows, Kind kind, RowKind shape, ReadOptions options, InferenceNotes notes)
            throws IOException {
        RowSample sample = RowSample.take(rows);
        TableLayout heading = kind == Kind.JSON
                ? new TableLayout(JsonRows.COLUMNS, JsonRows.COLUMNS.size(), 0, null)
                : TableLayout.find(sample, shape, options, notes);
        return new TableReader(heading, sample, rows, kind, notes);
    }

    Kind kind() {
        return kind;
    }

    List<ColumnRole> columns() {
        return heading.columns();
    }

    /** How many cells a row should have. */
    int width() {
        return heading.width();
    }

    /** A field's values in the first data rows, without the empty ones. */
    List<String> sample(Function<Row, String> field) {
        return sample.rows().stream()
                .filter(row -> kind == Kind.JSON || !(row.isComment(width()) || isHeader(row)))
                .map(field)
                .filter(value -> !value.isEmpty())
                .toList();
    }

    @Override
    public @Nullable Row next() throws IOException {
        while (true) {
            Row row = sampled.hasNext() ? sampled.next() : rest.next();
            if (row == null || kind == Kind.JSON || isData(row)) {
                return row;
            }
        }
    }

    private boolean isHeader(Row row) {
        return heading.header() != null && row.repeats(heading.header());
    }

    private boolean isData(Row row) {
        if (row.isBlank()) {
            return false;
        }
        if (isHeader(row)) {
            notes.tally("repeats of the header skipped");
            return false;
        }
        if (row.isComment(width())) {
            notes.tally("comments skipped");
            return false;
        }
        if (row.isMarked()) {
            notes.tally("rows that start with # or % and were read as data");
        }
        return true;
    }
}
