package dev.weft.event.file;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.weft.event.EventJson;
import dev.weft.event.InvalidEventException;
import dev.weft.event.file.table.ColumnRole;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.LineCounter;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.util.EnumSet;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The objects of a JSON file: in arrays, one after another, or one on each line. */
final class JsonRows {
    /** The order of a row's cells. */
    static final List<ColumnRole> COLUMNS = List.copyOf(EnumSet.complementOf(EnumSet.of(ColumnRole.SKIP)));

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

    private JsonRows() {}

    static boolean isJson(String head) {
        List<String> lines = firstLines(head);
        return !lines.isEmpty() && START.matcher(lines.get(0)).lookingAt();
    }

    /** Whether each line stands alone, so that a broken one is a bad row and not the end of the file. */
    static boolean isLines(String head) {
        List<String> lines = firstLines(head);
        return lines.size() > 1 && lines.get(0).startsWith("{") && lines.get(1).startsWith("{");
    }

    static RowSource ofDocument(Reader text, LineCounter lines, JsonFields fields) throws IOException {
        JsonParser json = JSON.createParser(text);
        return () -> {
            lines.endRow();
            try {
                JsonToken token = json.nextToken();
                while (token == JsonToken.END_ARRAY
                        || (token == JsonToken.START_ARRAY
                                && json.getParsingContext().getNestingDepth() == 1)) {
                    token = json.nextToken();
                }
                return token == null
                        ? null
                        : fields.row(json, json.currentTokenLocation().getLineNr());
            } catch (JsonProcessingException broken) {
                throw new InputException(
                        "line " + json.currentLocation().getLineNr() + ": " + EventJson.describe(broken), broken);
            }
        };
    }

    static RowSource ofLines(BufferedReader text, JsonFields fields) {
        return new RowSource() {
            private long line;

            @Override
            public @Nullable Row next() throws IOException {
                for (String next = text.readLine(); next != null; next = text.readLine()) {
                    Row row = parseLine(next, ++line, fields);
                    if (row != null) {
                        return row;
                    }
                }
                return null;
            }
        };
    }

    private static @Nullable Row parseLine(String text, long line, JsonFields fields) throws IOException {
        try (JsonParser json = JSON.createParser(text.startsWith("\ufeff") ? text.substring(1) : text)) {
            if (json.nextToken() == null) {
                return null;
            }
            Row row = fields.row(json, line);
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
