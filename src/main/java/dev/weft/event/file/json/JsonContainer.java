package dev.weft.event.file.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.weft.event.Text;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowSample;
import dev.weft.event.file.table.Table;
import dev.weft.event.file.table.TableFormat;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.LineCounter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A document that holds its events somewhere inside: a list under {@code edges} or {@code data}, as graph tools and web
 * services write, or one of the layouts of pandas. A list is read as a stream; see {@link JsonColumns} for what is not.
 */
final class JsonContainer {
    private static final Pattern LINK_LIST = Pattern.compile("(?i)edges|links|arcs|relationships|relations|events");
    private static final Pattern ROW_LIST = Pattern.compile("(?i)data|rows|records|results?|items|values");
    private static final Pattern NODE_LIST = Pattern.compile("(?i)nodes|vertices");

    private final JsonParser json;
    private final LineCounter lines;
    private final JsonFields fields;
    private final ReadOptions options;
    private final InferenceNotes notes;
    private final JsonColumns columns = new JsonColumns();
    private final JsonNodes nodes = new JsonNodes();
    private String listName = "";
    private @Nullable JsonField firstRecord;

    JsonContainer(JsonParser json, LineCounter lines, JsonFields fields, ReadOptions options, InferenceNotes notes) {
        this.json = json;
        this.lines = lines;
        this.fields = fields;
        this.options = options;
        this.notes = notes;
    }

    Table open() throws IOException {
        fields.expectExport();
        next();
        JsonToken first = findList();
        if (first == JsonToken.START_ARRAY) {
            notes.add("the rows under " + Text.quote(listName));
            Row header = columns.names(line());
            List<Row> start = new ArrayList<>(header == null ? List.of() : List.of(header));
            start.add(JsonColumns.readRow(json, line(), options));
            return new Table(
                    new RowSample(start).followedBy(JsonTables.explained(json, this::nextArray)),
                    header == null ? TableFormat.SHEET : TableFormat.TYPED);
        }
        if (first != null) {
            notes.add("the list under " + Text.quote(listName));
            return fields.table(JsonTables.explained(json, this::nextRecord));
        }
        Table table = columns.table(fields, options, notes);
        if (table == null && listName.isEmpty()) {
            throw new InputException(
                    "source is missing: this JSON holds no list of events. Save it as records, one object"
                            + " with a source and a target for each, as pandas does with orient=\"records\".");
        }
        return table == null ? fields.table(() -> null) : table;
    }

    /** Moves into the next list of events, and gives its first element's first token, or null at the document's end. */
    private @Nullable JsonToken findList() throws IOException {
        for (JsonToken token = next(); token != null; token = next()) {
            String name = String.valueOf(json.currentName());
            int depth = json.getParsingContext().getNestingDepth();
            if (token == JsonToken.START_ARRAY) {
                JsonToken first = next();
                if (opensList(name, first)) {
                    listName = name;
                    return first;
                }
                readOtherList(name, depth);
            } else if (token.isScalarValue()
                    && depth == 2
                    && json.getParsingContext().inObject()) {
                columns.add(
                        String.valueOf(json.getParsingContext().getParent().getCurrentName()),
                        JsonField.read(name, json));
            } else if (token == JsonToken.VALUE_FALSE && name.equals("directed")) {
                notes.add(InferenceNotes.UNDIRECTED);
            }
        }
        return null;
    }

    private boolean opensList(String name, @Nullable JsonToken first) throws IOException {
        boolean links = LINK_LIST.matcher(name).matches();
        boolean rows = ROW_LIST.matcher(name).matches();
        if (first == JsonToken.END_ARRAY && (links || rows) && listName.isEmpty()) {
            listName = name;
        }
        if (first != JsonToken.START_OBJECT) {
            return first == JsonToken.START_ARRAY && (links || rows);
        }
        JsonField object = JsonField.read("", json);
        if (NODE_LIST.matcher(name).matches()) {
            nodes.add(object);
            return false;
        }
        boolean described = !options.columns().isEmpty() && !name.matches("fields|columns|meta");
        firstRecord =
                fields.isRecord(object) || described || ((links || rows) && !isLinkToPage(object)) ? object : null;
        return firstRecord != null;
    }

    /** Web services list the addresses of further pages under "links". */
    private static boolean isLinkToPage(JsonField object) {
        return object.inner().stream().anyMatch(field -> field.name().matches("href|url"));
    }

    /** Consumes the rest of a list that does not hold events. */
    private void readOtherList(String name, int depth) throws IOException {
        boolean ofNodes = NODE_LIST.matcher(name).matches();
        JsonToken token = json.hasToken(JsonToken.END_OBJECT) ? next() : json.currentToken();
        for (int at = 0; token != null && token != JsonToken.END_ARRAY; token = next()) {
            JsonField element = JsonField.read(String.valueOf(at++), json);
            if (ofNodes) {
                nodes.add(element);
            } else if (depth == 2 && token.isScalarValue()) {
                columns.add(name, element);
            }
        }
    }

    private @Nullable Row nextRecord() throws IOException {
        JsonField object = firstRecord;
        firstRecord = null;
        if (object == null && endsList()) {
            return null;
        }
        long line = line();
        return fields.row(nodes.named(object == null ? JsonField.read("", json) : object), line);
    }

    private @Nullable Row nextArray() throws IOException {
        return endsList() ? null : JsonColumns.readRow(json, line(), options);
    }

    /** Moves to the next element. After the last, makes sure that no other list is passed over in silence. */
    private boolean endsList() throws IOException {
        JsonToken token = next();
        String name = listName;
        if (token == JsonToken.END_ARRAY && findList() != null) {
            throw new InputException("line " + line() + ": both " + Text.quote(name) + " and " + Text.quote(listName)
                    + " could hold the events. Give one list of records alone, as jq can.");
        }
        return token == null || token == JsonToken.END_ARRAY;
    }

    private @Nullable JsonToken next() throws IOException {
        lines.endRow();
        return json.nextToken();
    }

    private long line() {
        return json.currentTokenLocation().getLineNr();
    }
}
