package dev.weft.event.file.graph;

import dev.weft.event.Event;
import dev.weft.event.InvalidEventException;
import dev.weft.event.Text;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.WeightParser;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.MemoryAllowance;
import dev.weft.event.file.text.NumberedLines;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A Pajek network: numbered vertices with labels, which become the ids, then sections of links between the numbers. */
final class PajekRows implements RowSource {
    private static final Pattern WORD = Pattern.compile("(?U)\"([^\"]*)\"|\\S+");

    private final NumberedLines lines;
    private final InferenceNotes notes;
    private final String usualRelation;
    private final MemoryAllowance memory =
            new MemoryAllowance("the Pajek network has more vertices than fit in memory");
    private final Map<String, String> labels = new HashMap<>();
    private final Set<String> taken = new HashSet<>();
    private final Queue<Row> waiting = new ArrayDeque<>();
    private String section = "";
    private String relation;
    private long matrixRow;
    private boolean twoMode;

    PajekRows(NumberedLines lines, ReadOptions options, InferenceNotes notes) {
        this.lines = lines;
        this.notes = notes;
        this.usualRelation = Objects.requireNonNullElse(options.relation(), Event.DEFAULT_RELATION);
        this.relation = usualRelation;
    }

    @Override
    public @Nullable Row next() throws IOException {
        while (waiting.isEmpty()) {
            String line = lines.next();
            if (line == null) {
                return null;
            }
            List<String> words = WORD.matcher(line)
                    .results()
                    .map(word -> word.group(1) == null ? word.group() : word.group(1))
                    .toList();
            if (words.isEmpty() || GraphFormats.isComment(line.strip())) {
                continue;
            }
            if (words.get(0).startsWith("*")) {
                begin(words);
            } else {
                read(words);
            }
        }
        return waiting.remove();
    }

    /** A heading may name its links' relation: {@code *Arcs :2 "likes"}. */
    private void begin(List<String> words) {
        section = words.get(0).toLowerCase(Locale.ROOT);
        boolean named = words.size() > 1 && words.get(1).startsWith(":");
        relation = !named
                ? usualRelation
                : words.size() > 2 ? words.get(2) : words.get(1).substring(1);
        matrixRow = 0;
        twoMode |= section.equals("*vertices") && words.size() > 2;
        if (!section.matches("\\*(network|vertices|(arcs|edges)(list)?|matrix)")
                || (section.equals("*matrix") && twoMode)
                || (section.equals("*vertices") && !labels.isEmpty())) {
            throw lines.refusal("the Pajek section " + Text.quote(words.get(0))
                    + " cannot be read here. Save one network" + " alone, as arcs and edges.");
        }
    }

    private void read(List<String> words) {
        if (section.startsWith("*edges")) {
            notes.add(InferenceNotes.UNDIRECTED);
        }
        switch (section) {
            case "*vertices" -> label(words.get(0), words.get(Math.min(1, words.size() - 1)));
            case "*arcslist", "*edgeslist" -> words.stream().skip(1).forEach(to -> link(words.get(0), to, "1"));
            case "*matrix" -> {
                matrixRow++;
                for (int at = 0; at < words.size(); at++) {
                    if (!words.get(at).matches("0(\\.0*)?")) {
                        link(String.valueOf(matrixRow), String.valueOf(at + 1), words.get(at));
                    }
                }
            }
            default -> {
                // What follows the ends is the weight, unless it is already a drawing's "c Red".
                boolean weighted = words.size() > 2 && WeightParser.looksLikeOne(words.get(2));
                link(words.get(0), words.size() > 1 ? words.get(1) : "", weighted ? words.get(2) : "1");
            }
        }
    }

    private void label(String number, String label) {
        memory.take(number);
        memory.take(label);
        labels.put(number, label.isEmpty() ? number : label);
        if (!taken.add(labels.get(number))) {
            throw lines.refusal("two Pajek vertices have the label " + Text.quote(label)
                    + ", and would become one user." + " Give each its own.");
        }
    }

    private void link(String from, String to, String weight) {
        waiting.add(
                WeightParser.isShortWhole(from) && WeightParser.isShortWhole(to)
                        ? Row.exact(
                                lines.number(),
                                labels.getOrDefault(from, from),
                                labels.getOrDefault(to, to),
                                weight,
                                relation)
                        : new Row(
                                lines.number(),
                                new InvalidEventException("event", "a Pajek link starts with two vertex numbers")));
    }
}
