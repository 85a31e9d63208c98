package dev.weft.event.file.table;

import dev.weft.event.Text;
import dev.weft.event.file.text.InputException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A row read as the names of columns, by the names that people and their tools usually give them. */
public final class HeaderNames {
    private static final String WHO = "(user|node|vertex|person|account|member|actor|author|id|uid)";
    private static final String KEY = "(id|name|email|address|handle|screenname|number|key)?";
    private static final Pattern DECORATION = Pattern.compile("\\([^()]*\\)|\\[[^\\[\\]]*\\]|[^\\p{L}\\p{N}]");
    private static final int LONGEST_NAME = 100;

    /** Names that say what a column is. */
    private static final Map<ColumnRole, Pattern> CLEAR = patterns(Map.of(
            ColumnRole.SOURCE,
            end(
                    "source|src|from|sender|follower|caller|rater|truste?or|truster|origin|ego|head",
                    "a|1|i|from|source|src"),
            ColumnRole.TARGET,
            end(
                    "target|tgt|dst|dest|destination|to|recipient|receiver|followee|followed|following|callee|ratee"
                            + "|trustee|friend|alter|tail",
                    "b|2|j|to|target|dst"),
            ColumnRole.RELATION,
            "(relation|relationship|rel|edge|link|interaction|predicate|layer)(type|name|label|kind|id)?",
            ColumnRole.WEIGHT,
            "(edge)?weights?|count|rating|strength",
            ColumnRole.TIMESTAMP,
            "(event|unix|epoch|created|creation|sent)?(timestamp|ts|datetime|time|date)(utc|s|ms|sent|created)?"
                    + "|(created|sent|occurred)(at|on|utc)?|epoch",
            ColumnRole.ID,
            "eventid",
            ColumnRole.OP,
            "operation"));

    /** Names that count only where no column has a clear one. */
    private static final Map<ColumnRole, Pattern> VAGUE = patterns(Map.of(
            ColumnRole.SOURCE, "u|i|a|subject",
            ColumnRole.TARGET, "v|j|b|object|(item|contact|peer|neighbou?r|other)" + WHO + "?" + KEY,
            ColumnRole.RELATION, "(event|action|activity)(type|name)?|type|kind|verb|channel",
            ColumnRole.WEIGHT, "value|val|score|amount|freq|frequency|times|n|w",
            ColumnRole.TIMESTAMP, "when|day|t|at"));

    /** A name that fits whichever end of the link the other columns leave open. */
    private static final Pattern EITHER_END = Pattern.compile("(user|person|account|member|actor|author|uid)" + KEY);

    private final Row row;
    private final List<String> names;

    public HeaderNames(Row row) {
        this.row = row;
        this.names = IntStream.range(0, row.width())
                .mapToObj(at -> normalize(row.cell(at)))
                .toList();
    }

    /** A comment read as names, as in {@code # FromNodeId ToNodeId} or {@code # Columns: source target}. */
    static HeaderNames inComment(Row comment) {
        int skipped = 0;
        while (skipped < comment.width() && comment.cell(skipped).matches("[#%]+|.*:")) {
            skipped++;
        }
        return new HeaderNames(comment.drop(skipped));
    }

    public Row row() {
        return row;
    }

    public boolean names(RowKind shape) {
        List<ColumnRole> columns = assign(new ArrayList<>());
        return columns.containsAll(shape.required());
    }

    /** How many of the names are known ones. */
    int known() {
        return (int) names.stream().filter(HeaderNames::isKnown).count();
    }

    /**
     * What each column holds.
     *
     * @throws InputException if two columns have an equal claim to one field
     */
    public List<ColumnRole> columns(RowKind shape) {
        List<List<Integer>> ties = new ArrayList<>();
        List<ColumnRole> columns = assign(ties);
        for (List<Integer> tie : ties) {
            ColumnRole field = columns.get(tie.get(0));
            if (shape == RowKind.EVENTS || shape.usual().contains(field)) {
                throw new InputException("line " + row.line() + ": both " + Text.quote(row.cell(tie.get(0))) + " and "
                        + Text.quote(row.cell(tie.get(1))) + " could be the " + field.label()
                        + ". Say which, as in --columns " + ColumnRole.join(columns));
            }
        }
        return columns;
    }

    /** For the user: each name that is not the field's own, with what it was taken for. */
    public String describe(List<ColumnRole> columns) {
        List<String> parts = new ArrayList<>();
        for (int at = 0; at < columns.size(); at++) {
            ColumnRole column = columns.get(at);
            if (column.label().equals(row.cell(at))) {
                parts.add(column.label());
            } else if (!row.cell(at).isEmpty()) {
                parts.add(
                        Text.quote(row.cell(at)) + (column == ColumnRole.SKIP ? " ignored" : " as " + column.label()));
            }
        }
        return String.join(", ", parts);
    }

    private List<ColumnRole> assign(List<List<Integer>> ties) {
        List<ColumnRole> columns = new ArrayList<>(Collections.nCopies(names.size(), ColumnRole.SKIP));
        for (ColumnRole field : CLEAR.keySet()) {
            List<Integer> claims = claims(field);
            if (field == ColumnRole.TIMESTAMP && isDateAndTime(claims)) {
                claims.forEach(at -> columns.set(at, field));
            } else if (!claims.isEmpty()) {
                columns.set(claims.get(0), field);
                if (claims.size() > 1) {
                    ties.add(claims);
                }
            }
        }
        List<Integer> open = matching(EITHER_END);
        for (ColumnRole end : List.of(ColumnRole.SOURCE, ColumnRole.TARGET)) {
            if (!columns.contains(end) && !open.isEmpty()) {
                columns.set(open.get(0), end);
                if (open.size() > 1) {
                    ties.add(open);
                }
                break;
            }
        }
        return columns;
    }

    private List<Integer> claims(ColumnRole field) {
        List<Integer> exact = IntStream.range(0, names.size())
                .filter(at -> names.get(at).equals(field.label()))
                .boxed()
                .toList();
        // Beside "from" and "to", a lone "source" may well say where the row came from.
        boolean end = field == ColumnRole.SOURCE || field == ColumnRole.TARGET;
        if (!exact.isEmpty() && (!end || names.containsAll(List.of("source", "target")))) {
            return exact;
        }
        List<Integer> clear = matching(CLEAR.get(field));
        return clear.isEmpty() ? matching(VAGUE.get(field)) : clear;
    }

    private boolean isDateAndTime(List<Integer> claims) {
        return claims.size() == 2 && claims.stream().map(names::get).toList().containsAll(List.of("date", "time"));
    }

    private List<Integer> matching(@Nullable Pattern pattern) {
        return IntStream.range(0, names.size())
                .filter(at -> pattern != null && pattern.matcher(names.get(at)).matches())
                .boxed()
                .toList();
    }

    private static boolean isKnown(String name) {
        return ColumnRole.labelled(name) != ColumnRole.SKIP
                || EITHER_END.matcher(name).matches()
                || CLEAR.values().stream().anyMatch(known -> known.matcher(name).matches())
                || VAGUE.values().stream().anyMatch(known -> known.matcher(name).matches());
    }

    private static String normalize(String name) {
        if (name.length() > LONGEST_NAME) {
            return "";
        }
        String folded = Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
        return DECORATION.matcher(folded).replaceAll("");
    }

    /** Names like {@code sender_id} and {@code FromNodeId}, or like {@code user_a} and {@code node1}. */
    private static String end(String roles, String marks) {
        return "(" + roles + ")" + WHO + "?" + KEY + "|" + WHO + KEY + "(" + marks + ")" + KEY;
    }

    private static Map<ColumnRole, Pattern> patterns(Map<ColumnRole, String> sources) {
        Map<ColumnRole, Pattern> patterns = new EnumMap<>(ColumnRole.class);
        sources.forEach((column, source) -> patterns.put(column, Pattern.compile(source)));
        return patterns;
    }
}
