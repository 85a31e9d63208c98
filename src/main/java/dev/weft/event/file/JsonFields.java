package dev.weft.event.file;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.weft.event.InvalidEventException;
import dev.weft.event.Text;
import dev.weft.event.file.table.ColumnRole;
import dev.weft.event.file.table.HeaderNames;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Turns JSON objects into rows. Where the first object has {@code source}, they are events, whose unknown fields are
 * ignored. Otherwise its field names are read as a table's header would be.
 */
final class JsonFields {
    private static final int MAX_FIELDS = 1000;
    private static final int IGNORED_SHOWN = 8;

    /** Far beyond any value that an event accepts, so cutting a longer one changes no verdict. */
    private static final int LONGEST_KEPT = 1024;

    private record Field(String name, JsonToken token, String text) {}

    private final RowKind shape;
    private final ReadOptions options;
    private final InferenceNotes notes;
    private final Map<String, ColumnRole> columns = new HashMap<>();
    private final Set<String> ignored = new HashSet<>();
    private boolean first = true;

    JsonFields(RowKind shape, ReadOptions options, InferenceNotes notes) {
        this.shape = shape;
        this.options = options;
        this.notes = notes;
        JsonRows.COLUMNS.forEach(column -> columns.put(column.label(), column));
    }

    /** Consumes the value that starts at the parser's current token. */
    Row row(JsonParser json, long line) throws IOException {
        if (!json.hasToken(JsonToken.START_OBJECT)) {
            json.skipChildren();
            return new Row(line, new InvalidEventException("event", "an event must be a JSON object"));
        }
        List<Field> fields = new ArrayList<>();
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            JsonToken token = json.nextToken();
            if (fields.size() == MAX_FIELDS) {
                throw new InputException("line " + line + ": an object has over " + MAX_FIELDS + " fields");
            }
            String text = first || columns.containsKey(name) ? json.getText() : "";
            fields.add(new Field(name, token, text.substring(0, Math.min(text.length(), LONGEST_KEPT))));
            json.skipChildren();
        }
        if (first) {
            first = false;
            learnNames(fields, line);
        }
        try {
            return new Row(line, cells(fields));
        } catch (InvalidEventException fault) {
            return new Row(line, fault);
        }
    }

    private void learnNames(List<Field> fields, long line) {
        List<String> names = fields.stream().map(Field::name).toList();
        if (options.columns().isEmpty() && names.contains(ColumnRole.SOURCE.label())) {
            return;
        }
        HeaderNames header = new HeaderNames(new Row(line, names.toArray(String[]::new)));
        if (options.columns().isEmpty() && !header.names(shape)) {
            fields.stream()
                    .filter(field -> field.token() == JsonToken.START_ARRAY)
                    .findFirst()
                    .ifPresent(list -> {
                        throw new InputException(
                                "line " + line + ": source is missing. If the events are the list under "
                                        + Text.quote(list.name()) + ", give that list alone, as jq can.");
                    });
            return;
        }
        List<ColumnRole> meant = options.columns().isEmpty() ? header.columns(shape) : options.columns();
        for (int at = 0; at < Math.min(names.size(), meant.size()); at++) {
            columns.put(names.get(at), meant.get(at));
        }
        notes.add("fields " + header.describe(meant));
    }

    private String[] cells(List<Field> fields) {
        String[] cells = new String[JsonRows.COLUMNS.size()];
        Arrays.fill(cells, "");
        for (Field field : fields) {
            ColumnRole column = columns.get(field.name());
            if (column == null) {
                if (ignored.size() < IGNORED_SHOWN && ignored.add(field.name())) {
                    notes.add(Text.quote(field.name()) + " ignored");
                }
            } else if (column != ColumnRole.SKIP && field.token() != JsonToken.VALUE_NULL) {
                int at = JsonRows.COLUMNS.indexOf(column);
                String before = cells[at];
                boolean dateAndTime = column == ColumnRole.TIMESTAMP && !before.isEmpty();
                cells[at] = (dateAndTime ? before + " " : "") + text(column, field);
            }
        }
        return cells;
    }

    private String text(ColumnRole column, Field field) {
        boolean numeric = column == ColumnRole.WEIGHT || column == ColumnRole.TIMESTAMP;
        if (field.token() == JsonToken.VALUE_NUMBER_FLOAT && numeric) {
            return field.text().replace('.', Objects.requireNonNullElse(options.decimal(), '.'));
        }
        String label = column.label();
        if (field.token() != JsonToken.VALUE_STRING && field.token() != JsonToken.VALUE_NUMBER_INT) {
            throw new InvalidEventException(
                    label, label + (numeric ? " must be a number or a string" : " must be a string or an integer"));
        }
        if (field.text().isEmpty() && column != ColumnRole.TARGET) {
            throw new InvalidEventException(label, label + " is empty");
        }
        return field.text();
    }
}
