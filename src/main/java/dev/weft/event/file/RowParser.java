package dev.weft.event.file;

import dev.weft.event.Event;
import dev.weft.event.InvalidEventException;
import dev.weft.event.Op;
import dev.weft.event.file.table.ColumnRole;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.TimeParser;
import dev.weft.event.file.table.WeightParser;
import dev.weft.event.file.text.InferenceNotes;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns one table's rows into events, or throws {@link InvalidEventException} for a bad one. */
final class RowParser {
    private final TableReader table;
    private final ReadOptions options;
    private final InferenceNotes notes;
    private final long now = System.currentTimeMillis();

    // Where each field is in a row, or -1.
    private final int source;
    private final int target;
    private final int relation;
    private final int weight;
    private final int time;
    private final int moreTime;
    private final int id;
    private final int op;

    private final int neededWidth;
    private final WeightParser numbers;
    private final TimeParser times;

    RowParser(TableReader table, RowKind shape, ReadOptions options, InferenceNotes notes) {
        this.table = table;
        this.options = options;
        this.notes = notes;
        List<ColumnRole> columns = table.columns().stream()
                .map(column -> shape == RowKind.EVENTS || shape.usual().contains(column) ? column : ColumnRole.SKIP)
                .toList();
        source = columns.indexOf(ColumnRole.SOURCE);
        target = columns.indexOf(ColumnRole.TARGET);
        relation = columns.indexOf(ColumnRole.RELATION);
        weight = columns.indexOf(ColumnRole.WEIGHT);
        time = columns.indexOf(ColumnRole.TIMESTAMP);
        moreTime = columns.lastIndexOf(ColumnRole.TIMESTAMP) == time ? -1 : columns.lastIndexOf(ColumnRole.TIMESTAMP);
        id = columns.indexOf(ColumnRole.ID);
        op = columns.indexOf(ColumnRole.OP);
        neededWidth = 1
                + IntStream.of(source, target, relation, weight, time, moreTime, id, op)
                        .max()
                        .orElseThrow();

        boolean typed = !table.kind().isText();
        Character mark =
                typed ? Character.valueOf(Objects.requireNonNullElse(options.decimal(), '.')) : options.decimal();
        boolean commaIsLikely = table.kind() == TableReader.Kind.SEMICOLONS;
        numbers = new WeightParser(mark, commaIsLikely, table.sample(row -> row.cell(weight)), notes);
        times = new TimeParser(options, table.kind() == TableReader.Kind.JSON, table.sample(this::time), notes);
    }

    Event event(Row row) {
        requireWhole(row);
        Op what = row.cell(op).isEmpty() ? Op.ADD : Op.parse(row.cell(op));
        String amount = row.cell(weight);
        String when = time(row);
        Event event = new Event(
                        what,
                        row.cell(source),
                        row.cell(target),
                        Objects.requireNonNullElse(relation(row), Event.DEFAULT_RELATION),
                        amount.isEmpty() ? 1 : numbers.parse(amount, row.line()),
                        when.isEmpty() ? Event.UNTIMED : times.parse(when, row.line()),
                        row.cell(id).isEmpty() ? null : row.cell(id))
                .requireNotAhead(now);
        if (table.kind() != TableReader.Kind.JSON && what == Op.ADD) {
            tallyEmpty(row, relation, "rows with no relation, given the default");
            tallyEmpty(row, weight, "rows with no weight, given 1");
            tallyEmpty(row, time, "rows with no time");
        }
        return event;
    }

    QueryRow lookup(Row row) {
        requireWhole(row);
        Event.requireText("source", row.cell(source));
        if (target >= 0) {
            Event.requireText("target", row.cell(target));
        }
        return new QueryRow(row.cell(source), row.cell(target), relation(row));
    }

    private @Nullable String relation(Row row) {
        return row.cell(relation).isEmpty() ? options.relation() : row.cell(relation);
    }

    private String time(Row row) {
        return moreTime < 0 ? row.cell(time) : (row.cell(time) + " " + row.cell(moreTime)).strip();
    }

    private void tallyEmpty(Row row, int column, String kind) {
        if (column >= 0 && row.cell(column).isEmpty()) {
            notes.tally(kind);
        }
    }

    /** In a text file, a row of another width was cut short or has a stray separator, so its cells cannot be trusted. */
    private void requireWhole(Row row) {
        InvalidEventException fault = row.fault();
        if (fault != null) {
            throw fault;
        }
        if (!table.kind().isText()) {
            return;
        }
        if (row.width() < neededWidth) {
            String missing = table.columns().stream()
                    .skip(row.width())
                    .filter(column -> column != ColumnRole.SKIP)
                    .findFirst()
                    .orElseThrow()
                    .label();
            throw new InvalidEventException(
                    missing,
                    missing + " is missing: the row ends after " + row.width() + " of " + table.width() + " columns");
        }
        if (row.usedWidth() > table.width()
                || (table.kind() == TableReader.Kind.SPACES && row.width() < table.width())) {
            String hint = row.width() < table.width() ? "" : "; a value that holds the separator needs quotes";
            throw new InvalidEventException(
                    "event", "the row has " + row.usedWidth() + " columns, not " + table.width() + hint);
        }
    }
}
