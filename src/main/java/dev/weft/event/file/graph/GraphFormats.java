package dev.weft.event.file.graph;

import dev.weft.event.file.json.JsonFields;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSample;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.Table;
import dev.weft.event.file.table.TableFormat;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.NumberedLines;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Knows the text formats that are not tables, each of which would be misread as an edge list. */
public final class GraphFormats {
    private static final String AS_EDGE_LIST = ". Export its edges as CSV, as Gephi, igraph and NetworkX can.";
    private static final int LINES_TRIED = 12;

    /** A format that is known by how its first lines, comments aside, begin. */
    private record Unreadable(Pattern start, String description) {
        Unreadable(String start, String description) {
            this(Pattern.compile(start, Pattern.CASE_INSENSITIVE | Pattern.DOTALL), description);
        }
    }

    private static final List<Unreadable> UNREADABLE = List.of(
            new Unreadable("(?=<).*<graphml\\b", "GraphML" + AS_EDGE_LIST),
            new Unreadable("(?=<).*<gexf\\b", "GEXF" + AS_EDGE_LIST),
            new Unreadable("<(!doctype html|html|table)[ >]", "an HTML page. Save the table as CSV."),
            new Unreadable("<\\?xml\\b", "XML. Export the data as CSV or JSON Lines."),
            new Unreadable("((creator|version) [^\n]*\n){0,2}graph\\s*\\[", "GML" + AS_EDGE_LIST),
            new Unreadable(
                    "(strict )?(di)?graph( +(\\w+|\"[^\"\n]*\"))?\\s*\\{", "a Graphviz DOT graph" + AS_EDGE_LIST),
            new Unreadable("nodedef>", "GDF" + AS_EDGE_LIST),
            new Unreadable("dl\\s+n\\s*=", "UCINET DL" + AS_EDGE_LIST),
            new Unreadable(
                    "(c( [^\n]*)?\n){0,12}p (edges?|sp|col|max|min) +\\d+ +\\d+", "a DIMACS graph" + AS_EDGE_LIST),
            new Unreadable("leda\\.graph\n", "a LEDA graph" + AS_EDGE_LIST),
            new Unreadable("@(prefix|base) ", "RDF in Turtle. Export the triples as CSV."),
            new Unreadable(
                    "(--[^\n]*\n){0,12}(--[^\n]* dump|insert into \\S+ ?(\\(|values)|create table |pragma \\w+=|begin transaction;)",
                    "an SQL dump. Load it, and export the table as CSV."),
            new Unreadable(
                    "-\\[ record 1 \\]|\\*+ 1\\. row \\*+",
                    "a database shell's vertical display. Export the table as CSV."));

    private static final Pattern MATRIX_MARKET = Pattern.compile("(?iU)\\s*%%?MatrixMarket\\s");
    private static final Pattern PAJEK = Pattern.compile("(?iU)(\\*network[^\n]*\n)?\\*vertices\\s+\\d");

    /** NetworkX starts an adjacency list with the command, the time and the graph's name. */
    private static final Pattern ADJACENCY_LIST =
            Pattern.compile("#[^\n]*\n# GMT \\w{3} \\w{3} [ \\d]\\d [\\d:]{8} \\d{4}\r?\n#");

    private GraphFormats() {}

    /**
     * The links of a graph file, or null if the text is in none of these formats.
     *
     * @param head the start of {@code text}, which has not been consumed
     * @throws InputException for a format that is known but not read
     */
    public static @Nullable Table open(
            BufferedReader text, String head, RowKind kind, ReadOptions options, InferenceNotes notes)
            throws IOException {
        NumberedLines lines = new NumberedLines(text);
        if (MATRIX_MARKET.matcher(head).lookingAt()) {
            return headed(new MatrixMarketRows(lines, notes), "source", "target", "weight");
        }
        if (ADJACENCY_LIST.matcher(head).lookingAt()) {
            notes.add("an adjacency list");
            return headed(new AdjacencyListRows(lines), "source", "target");
        }
        String start = head.lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !isComment(line) && !line.startsWith("//"))
                .limit(LINES_TRIED)
                .collect(Collectors.joining("\n", "", "\n"));
        if (PAJEK.matcher(start).lookingAt()) {
            notes.add("Pajek");
            return headed(new PajekRows(lines, options, notes), "source", "target", "weight", "relation");
        }
        for (Unreadable format : UNREADABLE) {
            if (format.start().matcher(start).lookingAt()) {
                throw new InputException("this is " + format.description());
            }
        }
        if (options.columns().isEmpty() && AttributeListRows.isOne(start.substring(0, start.indexOf('\n')))) {
            notes.add("an edge list with attributes");
            JsonFields fields = new JsonFields(kind, options, notes);
            fields.expectExport();
            return fields.table(new AttributeListRows(lines, fields));
        }
        return null;
    }

    static boolean isComment(String line) {
        return line.startsWith("#") || line.startsWith("%");
    }

    private static Table headed(RowSource rows, String... names) {
        return new Table(new RowSample(List.of(new Row(1, names))).followedBy(rows), TableFormat.TYPED);
    }
}
