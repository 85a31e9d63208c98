package dev.weft.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Every name that a user's script, client or dashboard may depend on, one a line, as a running build shows them. */
final class PublicNames {
    private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z]+)  ");
    private static final Pattern FLAG = Pattern.compile("(?m)(?:^ {2,6}|^  -\\w, )(--?[a-z][a-z-]*)");
    private static final Pattern SAMPLE = Pattern.compile("(?m)^((?:weft|jvm_memory)_\\w+)(\\{.*})? ");
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"");

    /** Commands whose results are JSON. */
    private static final List<String> RUNS = List.of(
            "read events.csv",
            "train events.csv --no-tune --rank 4 --out new.model",
            "evaluate events.csv --no-tune --rank 4",
            "recommend --model links.model --queries queries.csv --explain",
            "score --model links.model --pairs pairs.csv");

    /** A request to each JSON route and a few mistakes, with the body after a bar. None changes a link. */
    private static final String REQUESTS = """
            GET /v1/recommendations?user=USER&relation=follow&k=100&explain=true
            GET /v1/recommendations?user=USER&relation=unknown
            GET /v1/recommendations?user=USER&k=0
            POST /v1/recommendations|{"queries": [{"user": "USER"}, {"user": "USER", "relation": "unknown"}]}
            GET /v1/similar?user=USER
            GET /v1/score?source=USER&target=USER&relation=follow
            GET /v1/links?user=USER&direction=in&limit=1
            GET /v1/users?prefix=USER
            GET /v1/status
            GET /v1/models
            GET /v1/dead-letters
            GET /health/live
            GET /health/ready
            POST /v1/events/preview|[{"source": "USER", "target": "other"}, {"source": "USER"}]
            POST /v1/events|[{"source": "USER"}]
            POST /v1/events?skip-bad-rows=true|[{"source": "USER", "op": "unhide"}, {"source": "USER"}]
            POST /v1/models/2/activate
            DELETE /v1/models/pin
            """;

    private PublicNames() {}

    /** Commands, flags, settings and the fields of results. */
    static Set<String> ofCommands(WeftCommand weft) throws IOException, InterruptedException {
        Set<String> names = new TreeSet<>();
        String usage = weft.text("--help");
        matches(FLAG, usage).forEach(flag -> names.add("flag weft " + flag));
        for (String command : matches(COMMAND, usage)) {
            names.add("command " + command);
            matches(FLAG, weft.text("help " + command)).forEach(flag -> names.add("flag " + command + " " + flag));
        }
        addFields(names, "setting ", new TomlMapper().readTree(weft.text("config")));
        for (String run : RUNS) {
            weft.json(run).forEach(line -> addFields(names, "result " + run.split(" ", 2)[0] + " ", line));
        }
        return names;
    }

    /** What the service declares, the fields that it really sends, and its metrics with their labels. */
    static Set<String> ofService(ServiceProcess service) throws IOException {
        String user = SampleInputs.queries().get(0)[0];
        Set<String> names = new TreeSet<>(OpenApiNames.of(service));
        for (String line : REQUESTS.lines().toList()) {
            String[] requestAndBody = (line.replace("USER", user) + "|").split("\\|", -1);
            HttpResponse<String> reply = service.call(requestAndBody[0], requestAndBody[1]);
            String prefix = "sent " + line.split("[?|]", 2)[0] + " " + reply.statusCode() + " ";
            addFields(names, prefix, WeftCommand.JSON.readTree(reply.body()));
        }
        SAMPLE.matcher(service.text("GET /metrics", "")).results().forEach(sample -> {
            names.add("metric " + sample.group(1));
            matches(LABEL, sample.group()).forEach(label -> names.add("metric " + sample.group(1) + " " + label));
        });
        return names;
    }

    private static void addFields(Set<String> names, String prefix, JsonNode value) {
        if (value.isArray()) {
            value.forEach(item -> addFields(names, prefix + "[]", item));
        }
        value.properties().forEach(field -> {
            names.add(prefix + "." + field.getKey());
            addFields(names, prefix + "." + field.getKey(), field.getValue());
        });
    }

    private static List<String> matches(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> match.group(1)).toList();
    }
}
