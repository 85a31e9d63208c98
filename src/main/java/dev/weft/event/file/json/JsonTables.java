package dev.weft.event.file.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.weft.event.EventJson;
import dev.weft.event.InvalidEventException;
import dev.weft.event.file.table.ColumnRole;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.Table;
import dev.weft.event.file.table.TableFormat;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.LineCounter;
import dev.weft.event.file.text.NumberedLines;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Opens a JSON file: objects in arrays, one after another or one on each line; arrays of cells; or a {@link JsonContainer}. */
public final class JsonTables {
    /** {@code [deleted],bo} and <code>{3F2504E0-...},bo</code> start rows of CSV. */
    private static final Pattern START =
            Pattern.compile("\\{(?!\\p{XDigit}{8}-)|\\[(?!(?!true|false|null)\\p{L})|/\\*");

    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(EventJson.MAX_DEPTH)
                    .maxStringLength(EventJson.MAX_BYTES)
                    .build())
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .enable(JsonReadFeature.ALLOW_YAML_COMMENTS)
            .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
            // So that NaN is refused as one row's weight, and not as the whole file's syntax.
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();

    private JsonTables() {}

    public static boolean isJson(String head) {
        List<String> lines = firstLines(head);
        return !lines.isEmpty() && START.matcher(lines.get(0)).lookingAt();
    }

    /**
     * Works out where the events are.
     *
     * @param head the start of {@code text}, which has not been consumed
     */
    public static Table open(
            BufferedReader text,
            String head,
            LineCounter lines,
            RowKind kind,
            ReadOptions options,
            InferenceNotes notes)
            throws IOException {
        JsonFields fields = new JsonFields(kind, options, notes);
        if (isLines(head)) {
            notes.add("JSON Lines");
            return fields.table(ofLines(new NumberedLines(text), fields));
        }
        notes.add("JSON");
        JsonParser json = JSON.createParser(text);
        try {
            return switch (outline(head, fields, options)) {
                case CONTAINER -> new JsonContainer(json, lines, fields, options, notes).open();
                case ARRAYS ->
                    new Table(
                            elements(json, lines, line -> JsonColumns.readRow(json, line, options)), TableFormat.SHEET);
                case OBJECTS -> fields.table(elements(json, lines, line -> fields.row(JsonField.read("", json), line)));
            };
        } catch (JsonProcessingException broken) {
            throw refusal(json, broken);
        }
    }

    private enum Outline {
        OBJECTS,
        ARRAYS,
        CONTAINER
    }

    /** An object is a container if it holds lists or objects, and its other fields do not make it an event. */
    private static Outline outline(String head, JsonFields fields, ReadOptions options) throws IOException {
        List<JsonField> outer = new ArrayList<>();
        boolean nested = false;
        boolean edges = false;
        try (JsonParser json = JSON.createParser(head)) {
            if (json.nextToken() != JsonToken.START_OBJECT) {
                boolean arrays = json.nextToken() == JsonToken.START_ARRAY
                        && json.nextToken().isScalarValue();
                return arrays ? Outline.ARRAYS : Outline.OBJECTS;
            }
            for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
                nested |= json.nextToken().isStructStart();
                edges |= json.hasToken(JsonToken.START_ARRAY) && name.matches("edges|relationships");
                outer.add(JsonField.readInner(name, json));
            }
            nested &= json.nextToken() == null;
        } catch (JsonProcessingException | InputException cutOffOrBroken) {
            // What came before decides. A fault is met again, with its line, when the file is read.
        }
        int source = options.columns().indexOf(ColumnRole.SOURCE);
        boolean described = source >= 0
                && source < outer.size()
                && (outer.get(source).token() == JsonToken.VALUE_STRING
                        || outer.get(source).token().isNumeric());
        // A graph may say where it came from, or from when to when it goes.
        List<String> names = outer.stream().map(JsonField::name).toList();
        boolean aboutGraph = (edges || names.contains("nodes")) && !names.contains("target") && !names.contains("op");
        boolean event =
                !aboutGraph && (described || fields.isRecord(new JsonField("", JsonToken.START_OBJECT, "", outer)));
        return nested && !event ? Outline.CONTAINER : Outline.OBJECTS;
    }

    /** Whether each line stands alone, so that a broken one is a bad row and not the end of the file. */
    private static boolean isLines(String head) {
        List<String> lines = firstLines(head);
        return lines.size() > 1 && lines.get(0).startsWith("{") && lines.get(1).startsWith("{");
    }

    private interface ElementReader {
        Row read(long line) throws IOException;
    }

    /** The values at the top of the document, and in the arrays there. */
    private static RowSource elements(JsonParser json, LineCounter lines, ElementReader element) {
        return explained(json, () -> {
            lines.endRow();
            JsonToken token = json.nextToken();
            while (token == JsonToken.END_ARRAY
                    || (token == JsonToken.START_ARRAY
                            && json.getParsingContext().getNestingDepth() == 1)) {
                token = json.nextToken();
            }
            return token == null
                    ? null
                    : element.read(json.currentTokenLocation().getLineNr());
        });
    }

    /** The same rows, with broken syntax refused by its line. */
    static RowSource explained(JsonParser json, RowSource rows) {
        return () -> {
            try {
                return rows.next();
            } catch (JsonProcessingException broken) {
                throw refusal(json, broken);
            }
        };
    }

    private static InputException refusal(JsonParser json, JsonProcessingException broken) {
        return new InputException(
                "line " + json.currentLocation().getLineNr() + ": " + EventJson.describe(broken), broken);
    }

    private static RowSource ofLines(NumberedLines lines, JsonFields fields) {
        return () -> {
            for (String line = lines.next(); line != null; line = lines.next()) {
                Row row = parseLine(line, lines.number(), fields);
                if (row != null) {
                    return row;
                }
            }
            return null;
        };
    }

    private static @Nullable Row parseLine(String text, long line, JsonFields fields) throws IOException {
        try (JsonParser json = JSON.createParser(text.startsWith("\ufeff") ? text.substring(1) : text)) {
            if (json.nextToken() == null) {
                return null;
            }
            Row row = fields.row(JsonField.read("", json), line);
            return json.nextToken() == null
                    ? row
                    : new Row(line, new InvalidEventException("event", "the line holds more than one JSON value"));
        } catch (JsonProcessingException broken) {
            return new Row(line, new InvalidEventException("event", EventJson.describe(broken)));
        }
    }

    private static List<String> firstLines(String head) {
        return head.lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#") && !line.startsWith("//"))
                .limit(2)
                .toList();
    }
}
