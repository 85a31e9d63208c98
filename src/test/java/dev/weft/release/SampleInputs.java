package dev.weft.release;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What every release is given and asked. The events are those among three circles of the demo's community. They and
 * the ops are dated before 2024, and the ids need no escaping.
 */
final class SampleInputs {
    /** Holds the inputs, and a folder of samples for each release. */
    static final Path RELEASES = Path.of("src/test/releases");

    /** The flags that train each sample model. */
    static final Map<String, String> MODELS = Map.of(
            "links.model", "--rank 8",
            "values.model", "--rank 4 --objective values");

    private static final int QUERIES = 40;

    private SampleInputs() {}

    /** Writes {@code events.csv}, {@code queries.csv} and {@code pairs.csv}. */
    static void writeTo(Path folder) throws IOException {
        Files.copy(RELEASES.resolve("events.csv"), folder.resolve("events.csv"));
        writeCsv(folder.resolve("queries.csv"), "source,relation", queries());
        writeCsv(folder.resolve("pairs.csv"), "source,target,relation", pairs());
    }

    static List<JsonNode> ops() throws IOException {
        return WeftCommand.JSON
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(Files.readString(RELEASES.resolve("ops.jsonl")))
                .readAll();
    }

    static List<String> users() throws IOException {
        return events().stream()
                .flatMap(event -> Stream.of(event[0], event[1]))
                .distinct()
                .toList();
    }

    static List<String[]> queries() throws IOException {
        return pairs().stream().map(pair -> new String[] {pair[0], pair[2]}).toList();
    }

    /** Events from all over the history, among users whom no op erases or hides. */
    static List<String[]> pairs() throws IOException {
        List<String> withdrawn = ops().stream()
                .filter(op -> !op.has("target"))
                .map(op -> op.get("source").asText())
                .toList();
        List<String[]> events = events().stream()
                .filter(event -> !withdrawn.contains(event[0]) && !withdrawn.contains(event[1]))
                .toList();
        return IntStream.range(0, QUERIES)
                .mapToObj(at -> events.get(at * events.size() / QUERIES))
                .map(event -> new String[] {event[0], event[1], event[2]})
                .toList();
    }

    static List<String[]> events() throws IOException {
        return Files.readAllLines(RELEASES.resolve("events.csv")).stream()
                .skip(1)
                .map(line -> line.split(","))
                .toList();
    }

    private static void writeCsv(Path file, String header, List<String[]> rows) throws IOException {
        Files.write(
                file,
                Stream.concat(Stream.of(header), rows.stream().map(row -> String.join(",", row)))
                        .toList());
    }
}
