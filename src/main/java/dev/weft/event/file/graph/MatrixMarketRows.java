package dev.weft.event.file.graph;

import dev.weft.event.InvalidEventException;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.WeightParser;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.NumberedLines;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A sparse matrix in Matrix Market's coordinate format: a banner, a line of sizes, then row, column and value. */
final class MatrixMarketRows implements RowSource {
    private static final Pattern SPACES = Pattern.compile("(?U)\\s+");

    private final NumberedLines lines;
    private final boolean pattern;
    private final boolean symmetric;
    private final long declared;
    private long entries;
    private @Nullable Row mirror;

    MatrixMarketRows(NumberedLines lines, InferenceNotes notes) throws IOException {
        this.lines = lines;
        List<String> banner = List.of(SPACES.split(String.valueOf(lines.next()).toLowerCase(Locale.ROOT), -1));
        if (!banner.contains("coordinate") || banner.contains("complex") || banner.contains("skew-symmetric")) {
            throw lines.refusal(
                    "this Matrix Market file is dense, complex or skew-symmetric. Save it as a real, general"
                            + " matrix in coordinate format.");
        }
        pattern = banner.contains("pattern");
        symmetric = banner.contains("symmetric");
        notes.add(symmetric ? "Matrix Market, symmetric: each link is read both ways" : "Matrix Market");
        String[] sizes = nextWords();
        if (sizes == null || sizes.length != 3 || !WeightParser.isShortWhole(sizes[2])) {
            throw lines.refusal("a Matrix Market file must give its rows, columns and entries here. Export it again.");
        }
        declared = Long.parseLong(sizes[2]);
    }

    @Override
    public @Nullable Row next() throws IOException {
        Row waiting = mirror;
        mirror = null;
        if (waiting != null) {
            return waiting;
        }
        String[] words = nextWords();
        if (words == null) {
            if (entries != declared) {
                throw new InputException("the Matrix Market file declares " + declared + " entries and has " + entries
                        + ". Fetch it again if it was cut short, or mend its line of sizes.");
            }
            return null;
        }
        entries++;
        if (words.length != 3 && !(pattern && words.length == 2)) {
            return new Row(
                    lines.number(), new InvalidEventException("event", "an entry is a row, a column and a value"));
        }
        String weight = words.length == 2 ? "1" : words[2];
        if (symmetric && !words[0].equals(words[1])) {
            mirror = Row.exact(lines.number(), words[1], words[0], weight);
        }
        return Row.exact(lines.number(), words[0], words[1], weight);
    }

    private String @Nullable [] nextWords() throws IOException {
        String line = lines.next();
        while (line != null && GraphFormats.isComment(line.strip())) {
            line = lines.next();
        }
        return line == null ? null : SPACES.split(line.strip(), -1);
    }
}
