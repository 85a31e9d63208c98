package dev.weft.event.file;

import dev.weft.event.file.table.AdjacencyMatrix;
import dev.weft.event.file.table.ColumnRole;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSample;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.Table;
import dev.weft.event.file.table.TableFormat;
import dev.weft.event.file.table.TableLayout;
import dev.weft.event.file.text.InferenceNotes;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A file's data rows, with what each column holds. Blank rows, comments and repeats of the header are left out. */
final class TableReader implements RowSource {
    private final TableLayout layout;
    private final RowSample sample;
    private final Iterator<Row> sampled;
    private final RowSource rest;
    private final TableFormat format;
    private final InferenceNotes notes;

    private TableReader(TableLayout layout, RowSample sample, Table table, InferenceNotes notes) {
        this.layout = layout;
        this.sample = sample.from(layout.firstDataRow());
        this.sampled = this.sample.rows().iterator();
        this.rest = table.rows();
        this.format = table.format();
        this.notes = notes;
    }

    static TableReader open(Table table, RowKind kind, ReadOptions options, InferenceNotes notes) throws IOException {
        RowSample sample = RowSample.take(table.rows());
        boolean undescribed = kind == RowKind.EVENTS && options.columns().isEmpty() && options.header() == null;
        RowSource links = undescribed && !table.format().isTyped() ? AdjacencyMatrix.of(sample, table.rows()) : null;
        if (links != null) {
            notes.add("an adjacency matrix, from rows to columns");
            return open(new Table(links, TableFormat.TYPED), kind, options, notes);
        }
        return new TableReader(TableLayout.find(sample, table.format(), kind, options, notes), sample, table, notes);
    }

    TableFormat format() {
        return format;
    }

    List<ColumnRole> columns() {
        return layout.columns();
    }

    /** How many cells a row should have. */
    int width() {
        return layout.width();
    }

    /** A field's values in the first data rows, without the empty ones. */
    List<String> sample(Function<Row, String> field) {
        return sample.rows().stream()
                .filter(row -> format.isTyped() || !(row.isComment(width()) || isHeader(row)))
                .map(field)
                .filter(value -> !value.isEmpty())
                .toList();
    }

    @Override
    public @Nullable Row next() throws IOException {
        while (true) {
            Row row = sampled.hasNext() ? sampled.next() : rest.next();
            if (row == null || format.isTyped() || isData(row)) {
                return row;
            }
        }
    }

    private boolean isHeader(Row row) {
        return layout.header() != null && row.repeats(layout.header());
    }

    private boolean isData(Row row) {
        if (row.isBlank()) {
            return false;
        }
        if (isHeader(row)) {
            notes.count("repeats of the header skipped");
            return false;
        }
        if (row.isComment(width())) {
            notes.count("comments skipped");
            return false;
        }
        if (row.isMarked()) {
            notes.count("rows that start with # or % and were read as data");
        }
        return true;
    }
}
