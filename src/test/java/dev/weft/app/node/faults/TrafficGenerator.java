package dev.weft.app.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.app.node.ApiClient;
import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.stream.Replay;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * A steady flow of every op, and of queries whose answers are checked as they come.
 *
 * <p>Each batch also adds 1 to a cell of each ledger user, who between them live on every partition. A ledger that reads
 * higher than the batches sent has counted an event twice; one that reads lower than before is a stale answer.
 */
final class TrafficGenerator {
    static final int USERS = 40;
    static final List<String> LEDGERS =
            IntStream.range(0, 12).mapToObj(index -> "ledger" + index).toList();

    /** Whom the user "anchor" must never be shown, each for the reason in their name. */
    private static final List<String> FORBIDDEN =
            List.of("anchor", "linked", "removed", "dismissed", "blocker", "hidden", "erased");

    private static final int EVENTS_PER_BATCH = 20;

    final AtomicInteger answers = new AtomicInteger();
    final AtomicInteger refusals = new AtomicInteger();

    private final List<NodeProcess> nodes;
    private final Random writer;

    /** Apart from the writer's, so that the events of a seed do not depend on how often a batch is sent again. */
    private final Random dice;

    private final List<Event> acknowledged = new ArrayList<>();
    private final AtomicInteger batches = new AtomicInteger();
    private final Map<String, Integer> highest = new HashMap<>();
    private final Map<Long, String> trainedAt = new HashMap<>();
    private final ScheduledExecutorService clients = Executors.newScheduledThreadPool(2);
    private final List<Future<?>> running = new ArrayList<>();
    private long clock = System.currentTimeMillis();

    TrafficGenerator(List<NodeProcess> nodes, long seed) {
        this.nodes = nodes;
        writer = new Random(seed);
        dice = new Random(seed);
    }

    void start() {
        List<Event> cast = new ArrayList<>();
        FORBIDDEN.forEach(user ->
                IntStream.range(0, USERS).forEach(fan -> cast.add(Event.link("u" + fan, user, "follow"))));
        cast.add(Event.link("anchor", "linked", "follow"));
        cast.add(Event.of(Op.REMOVE, "anchor", "removed", "follow"));
        cast.add(Event.of(Op.DISMISS, "anchor", "dismissed", "follow"));
        cast.add(Event.of(Op.BLOCK, "blocker", "anchor", "follow"));
        cast.add(Event.of(Op.HIDE, "hidden", "", "follow"));
        cast.add(Event.of(Op.ERASE, "erased", "", "follow"));
        deliver(cast.stream().map(event -> event.at(clock += 2)).toList());
        nodes.get(0).api.settled();
        running.add(clients.scheduleWithFixedDelay(this::write, 0, 200, TimeUnit.MILLISECONDS));
        running.add(clients.scheduleWithFixedDelay(this::read, 0, 100, TimeUnit.MILLISECONDS));
    }

    /** How many batches have been begun. */
    int batches() {
        return batches.get();
    }

    /** Throws what a client has found wrong, if one has. */
    void check() throws Exception {
        for (Future<?> client : running) {
            if (client.isDone() && !client.isCancelled()) {
                client.get();
            }
        }
    }

    /** Lets the last batch be acknowledged, and returns every event that was. */
    List<Event> stop() throws Exception {
        clients.shutdown();
        assertThat(clients.awaitTermination(3, TimeUnit.MINUTES)).isTrue();
        check();
        return acknowledged;
    }

    void abandon() {
        clients.shutdownNow();
    }

    static int ledger(JsonNode links) {
        return links.at("/items/0/weight").asInt();
    }

    private void write() {
        List<Event> batch = new ArrayList<>();
        for (int count = 0; count < EVENTS_PER_BATCH; count++) {
            clock += 2;
            Event event = Replay.randomEvent(writer, USERS, 400, clock - 2L * writer.nextInt(2_000));
            // Erasures have the odd times. One that ties with its user's own event leaves that out of the next model.
            batch.add(event.op() == Op.ERASE ? event.at(event.time() + 1) : event);
        }
        LEDGERS.forEach(user -> batch.add(Event.link(user, "total", "count").at(clock)));
        batches.incrementAndGet();
        deliver(batch);
    }

    /** Ids make it safe to send again what may or may not have arrived. */
    private void deliver(List<Event> events) {
        List<Event> batch = IntStream.range(0, events.size())
                .mapToObj(at -> events.get(at).withId("e" + (acknowledged.size() + at)))
                .toList();
        ApiClient.eventually()
                .pollInSameThread()
                .until(() -> ask("POST", "/v1/events", ApiClient.lines(batch)).isPresent());
        acknowledged.addAll(batch);
    }

    private void read() {
        String user = LEDGERS.get(dice.nextInt(LEDGERS.size()));
        ask("GET", "/v1/links?user=" + user, "").ifPresent(links -> {
            assertThat(ledger(links)).as(user).isBetween(highest.getOrDefault(user, 0), batches.get());
            highest.put(user, ledger(links));
        });
        ask("GET", "/v1/recommendations?user=anchor&relation=follow&k=100", "")
                .ifPresent(list -> assertThat(list.findValuesAsText("target"))
                        .doesNotHaveDuplicates()
                        .noneMatch(FORBIDDEN::contains));
        ask("GET", "/v1/models", "")
                .ifPresent(models -> models.get("items").forEach(model -> {
                    String time = model.get("trainedAt").asText();
                    assertThat(trainedAt.computeIfAbsent(model.get("version").asLong(), version -> time))
                            .as("one model to a version")
                            .isEqualTo(time);
                }));
    }

    /** The reply of any node that is up, unless it says to come back or has since been taken down. */
    private Optional<JsonNode> ask(String method, String path, String body) {
        NodeProcess node = nodes.get(dice.nextInt(nodes.size()));
        int phase = node.phase();
        if (phase % 2 == 0) {
            return Optional.empty();
        }
        HttpResponse<String> reply;
        try {
            reply = node.api.call(method, path, body);
        } catch (UncheckedIOException e) {
            assertThat(node.phase())
                    .as("a node that is up did not answer: %s", e)
                    .isNotEqualTo(phase);
            return Optional.empty();
        }
        if (reply.statusCode() == 503) {
            assertThat(reply.headers().firstValue("Retry-After")).isPresent();
            refusals.incrementAndGet();
            return Optional.empty();
        }
        assertThat(reply.statusCode()).as("%s: %s", path, reply.body()).isIn(200, 202);
        answers.incrementAndGet();
        return Optional.of(ApiClient.json(reply.body()));
    }
}
