package dev.weft.bench.rank;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weft.app.config.Settings;
import dev.weft.app.node.Node;
import dev.weft.bench.support.Events;
import dev.weft.bench.support.Places;
import dev.weft.bench.support.Table;
import dev.weft.event.Event;
import dev.weft.event.EventJson;
import dev.weft.http.api.LinkPage;
import dev.weft.rank.query.Ranker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.apache.commons.io.file.PathUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Loads the older part of a timed file into a service, lets it train and tune, and then replays what followed, asking
 * for the source's list before each new link is sent. There is no retrain meanwhile.
 *
 * <p>The figures without fold-in come from asking the same questions before any of the replay has been sent, with the
 * links that the user will have made by then given as {@code exclude}.
 */
@Command(
        name = "replay",
        description = "Hit rate at 10 through a running service, with and without fold-in and the blend.")
public final class ReplayBenchmark implements Callable<Integer> {
    private static final int K = 10;
    private static final Duration PATIENCE = Duration.ofMinutes(30);
    private static final ObjectMapper JSON = new ObjectMapper();

    @Parameters(paramLabel = "FILE", description = "Events with times.")
    private Path file = Path.of("");

    @Option(names = "--loaded", description = "The share of the events that the model is trained on.")
    private double loaded = 0.9;

    @Option(names = "--events", description = "How many events to replay at most.")
    private int limit = 5000;

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** A replayed event; {@code linkedSince} is what its source linked to earlier in the replay, in its relation. */
    private record Step(Event event, boolean isNew, List<String> linkedSince) {}

    @Override
    public Integer call() throws Exception {
        List<Event> events = new ArrayList<>();
        Events.read(file, events::add);
        if (!events.stream().allMatch(Event::timed)) {
            throw new IllegalArgumentException(file + " has events without a time");
        }
        events.sort(Comparator.comparingLong(Event::time));
        List<Event> history = events.subList(0, (int) (loaded * events.size()));
        List<Step> steps =
                steps(history, events.subList(history.size(), Math.min(events.size(), history.size() + limit)));

        Path data = Files.createTempDirectory(Places.output(""), "replay");
        try (Node node = Node.start(settings(data))) {
            node.awaitReady();
            node.load(history::forEach);
            awaitTunedModel(node, history.size());
            int[] frozen = new int[Ranker.values().length];
            for (Step step : steps) {
                count(node, step, step.linkedSince, frozen);
            }
            report(steps.stream().filter(Step::isNew).count(), frozen, replay(node, steps));
        } finally {
            PathUtils.deleteDirectory(data);
        }
        return 0;
    }

    private static List<Step> steps(List<Event> history, List<Event> replayed) {
        Set<List<String>> cells = new HashSet<>();
        history.forEach(event -> cells.add(List.of(event.source(), event.target(), event.relation())));
        Map<List<String>, List<String>> linked = new HashMap<>();
        List<Step> steps = new ArrayList<>();
        for (Event event : replayed) {
            boolean isNew = cells.add(List.of(event.source(), event.target(), event.relation()))
                    && !event.source().equals(event.target());
            List<String> since =
                    linked.computeIfAbsent(List.of(event.source(), event.relation()), key -> new ArrayList<>());
            steps.add(new Step(event, isNew, List.copyOf(since)));
            if (isNew) {
                since.add(event.target());
            }
        }
        return steps;
    }

    private static Settings settings(Path data) throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String port = String.valueOf(free.getLocalPort());
            return Settings.load(
                    null,
                    Map.of(),
                    Map.of(
                            "data",
                            data.toString(),
                            "http.port",
                            "0",
                            "kafka.port",
                            port,
                            "model.retrain-every",
                            "24h"));
        }
    }

    private void awaitTunedModel(Node node, int events) throws Exception {
        await(() -> status(node).at("/events/applied").asLong() >= events);
        node.backend().retrain();
        await(() -> {
            JsonNode status = status(node);
            return status.at("/model/tuned").asBoolean()
                    && status.at("/model/cells").asLong() == status.get("cells").asLong();
        });
    }

    private int[] replay(Node node, List<Step> steps) throws Exception {
        int[] hits = new int[Ranker.values().length];
        Map<String, Event> newestLink = new HashMap<>();
        for (Step step : steps) {
            Event event = step.event;
            Event before = step.isNew ? newestLink.remove(event.source()) : null;
            if (before != null) {
                await(() -> isVisible(node, event.source(), before));
            }
            count(node, step, List.of(), hits);
            post(node, "/v1/events", EventJson.toBytes(event));
            if (step.isNew) {
                newestLink.put(event.source(), event);
                newestLink.put(event.target(), event);
            }
        }
        return hits;
    }

    private static boolean isVisible(Node node, String user, Event link) {
        boolean out = link.source().equals(user);
        LinkPage links =
                node.backend().links(user, out ? LinkPage.Direction.OUT : LinkPage.Direction.IN, null, 1_000_000);
        return links.items().stream()
                .anyMatch(item -> item.relation().equals(link.relation())
                        && item.other().equals(out ? link.target() : link.source()));
    }

    private void count(Node node, Step step, List<String> exclude, int[] hits) throws Exception {
        if (!step.isNew) {
            return;
        }
        for (Ranker ranker : Ranker.values()) {
            Event event = step.event;
            Map<String, Object> query = Map.of(
                    "user",
                    event.source(),
                    "relation",
                    event.relation(),
                    "k",
                    K,
                    "ranker",
                    ranker.label(),
                    "exclude",
                    exclude);
            JsonNode reply =
                    post(node, "/v1/recommendations", JSON.writeValueAsBytes(Map.of("queries", List.of(query))));
            hits[ranker.ordinal()] += reply.findValuesAsText("target").contains(event.target()) ? 1 : 0;
        }
    }

    private void report(long asked, int[] frozen, int[] live) {
        Table table = new Table(
                "Hit rate at 10 for " + asked + " new links of " + file.getFileName(),
                "ranker",
                "without fold-in",
                "with fold-in");
        for (Ranker ranker : Ranker.values()) {
            int at = ranker.ordinal();
            table.row("%s | %.3f | %.3f", ranker.label(), frozen[at] / (double) asked, live[at] / (double) asked);
        }
    }

    private JsonNode status(Node node) throws Exception {
        return send(HttpRequest.newBuilder(URI.create(node.url() + "/v1/status")));
    }

    private JsonNode post(Node node, String path, byte[] body) throws Exception {
        return send(HttpRequest.newBuilder(URI.create(node.url() + path))
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofByteArray(body)));
    }

    private JsonNode send(HttpRequest.Builder request) throws Exception {
        HttpResponse<String> reply = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
        if (reply.statusCode() / 100 != 2) {
            throw new IOException(reply.uri() + " answered " + reply.statusCode() + ": " + reply.body());
        }
        return JSON.readTree(reply.body());
    }

    private static void await(Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        for (int pause = 2; !condition.call(); pause = Math.min(500, pause + 2)) {
            if (System.nanoTime() > deadline) {
                throw new IOException("the service did not catch up within " + PATIENCE.toMinutes() + " minutes");
            }
            Thread.sleep(pause);
        }
    }
}
