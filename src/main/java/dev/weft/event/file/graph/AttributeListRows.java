package dev.weft.event.file.graph;

import com.fasterxml.jackson.core.JsonToken;
import dev.weft.event.InvalidEventException;
import dev.weft.event.file.json.JsonField;
import dev.weft.event.file.json.JsonFields;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.text.NumberedLines;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** NetworkX's edge list, where each line ends in a Python dict: <code>ann bo {'weight': 2}</code>. */
final class AttributeListRows implements RowSource {
    private static final Pattern LINE = Pattern.compile("([^{\"]*[^{\"])([ \\t,;|])\\{('.*|)\\}");
    private static final Pattern KEY = Pattern.compile("\\s*'([^']*)':(.*)");
    private static final Pattern TEXT = Pattern.compile("'([^']*)'|\"([^\"]*)\"");

    /** How NumPy 2 and pandas print a value. */
    private static final Pattern TYPED = Pattern.compile("(?:np\\.\\w+|Timestamp|Decimal)\\(([^,]*)(?:, tz=.*)?\\)");

    private static final Pattern DATE = Pattern.compile(
            "datetime\\.date(?:time)?\\((\\d+), (\\d+), (\\d+)(?:, (\\d+), (\\d+))?(?:, (\\d+))?(?:, \\d+)?\\)");

    private final NumberedLines lines;
    private final JsonFields fields;

    AttributeListRows(NumberedLines lines, JsonFields fields) {
        this.lines = lines;
        this.fields = fields;
    }

    static boolean isOne(String line) {
        Matcher parts = LINE.matcher(line);
        return parts.matches() && parts.group(1).contains(parts.group(2));
    }

    @Override
    public @Nullable Row next() throws IOException {
        String line = lines.next();
        while (line != null && GraphFormats.isComment(line) && !isOne(line)) {
            line = lines.next();
        }
        if (line == null) {
            return null;
        }
        Matcher parts = LINE.matcher(line.strip());
        String[] ends = parts.matches() ? parts.group(1).split(Pattern.quote(parts.group(2)), -1) : new String[0];
        if (ends.length != 2) {
            return new Row(
                    lines.number(),
                    new InvalidEventException(
                            "event",
                            "the line is not two ids and a dict; ids with spaces need write_edgelist's delimiter=\",\""));
        }
        List<JsonField> object = new ArrayList<>();
        object.add(new JsonField("source", JsonToken.VALUE_STRING, ends[0].strip()));
        object.add(new JsonField("target", JsonToken.VALUE_STRING, ends[1].strip()));
        for (String entry : entries(parts.group(3))) {
            Matcher pair = KEY.matcher(entry);
            if (pair.matches() && !pair.group(1).matches("source|target")) {
                object.add(field(pair.group(1), pair.group(2).strip()));
            }
        }
        return fields.row(object, lines.number());
    }

    /** Splits a dict's inside at the commas that are in no quotes or brackets. */
    private static List<String> entries(String dict) {
        List<String> entries = new ArrayList<>();
        int start = 0;
        int depth = 0;
        char quote = 0;
        for (int at = 0; at < dict.length(); at++) {
            char c = dict.charAt(at);
            if (quote != 0) {
                at += c == '\\' ? 1 : 0;
                quote = c == quote ? 0 : quote;
            } else if (c == '\'' || c == '"') {
                quote = c;
            } else if (c == ',' && depth == 0) {
                entries.add(dict.substring(start, at));
                start = at + 1;
            } else {
                depth += "([{".indexOf(c) >= 0 ? 1 : ")]}".indexOf(c) >= 0 ? -1 : 0;
            }
        }
        entries.add(dict.substring(start));
        return entries;
    }

    private static JsonField field(String name, String written) {
        Matcher date = DATE.matcher(written);
        if (date.matches()) {
            String time = "%s-%s-%sT%s:%s:%s"
                    .formatted(IntStream.rangeClosed(1, 6)
                            .mapToObj(at -> twoDigits(date.group(at)))
                            .toArray());
            return new JsonField(name, JsonToken.VALUE_STRING, time);
        }
        Matcher typed = TYPED.matcher(written);
        String value = typed.matches() ? typed.group(1) : written;
        if (TEXT.matcher(value).matches()) {
            return new JsonField(name, JsonToken.VALUE_STRING, value.substring(1, value.length() - 1));
        }
        return new JsonField(name, value.equals("None") ? JsonToken.VALUE_NULL : JsonToken.VALUE_STRING, value);
    }

    private static String twoDigits(@Nullable String number) {
        return number == null ? "00" : number.length() < 2 ? "0" + number : number;
    }
}
