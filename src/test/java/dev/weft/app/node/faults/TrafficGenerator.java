package dev.weft.app.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.app.node.ApiClient;
import dev.weft.app.node.faults.FaultReport.Replies;
import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.stream.Replay;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/**
 * A steady flow of every op, and of queries whose answers are checked as they come.
 *
 * <p>Each batch also adds 1 to a cell of each ledger user, who between them live on every partition. A ledger that reads
 * higher than the batches sent has counted an event twice; one that reads lower than before is a stale answer,
 * which must be marked as such. Queries come at a fixed rate, however long others take, so that a fault which makes
 * them wait does not thin them out.
 */
final class TrafficGenerator implements AutoCloseable {
    static final int USERS = 40;
    static final List<String> LEDGERS =
            IntStream.range(0, 12).mapToObj(index -> "ledger" + index).toList();

    /** Whom the user "anchor" must never be shown, each for the reason in their name. */
    private static final List<String> FORBIDDEN =
            List.of("anchor", "linked", "removed", "dismissed", "blocker", "hidden", "erased");

    /** Whom that user must always be shown, since a list is short only when the candidates run out. */
    private static final List<String> ALWAYS_OPEN = List.of("open0", "open1", "open2");

    private static final int EVENTS_PER_BATCH = 20;

    private final AtomicReference<Replies> queries = new AtomicReference<>(Replies.NONE);
    private final AtomicReference<Replies> writes = new AtomicReference<>(Replies.NONE);
    private final AtomicReference<Throwable> failure = new AtomicReference<>();

    private final List<NodeProcess> nodes;
    private final Random writer;

    /** Apart from the writer's, so that the events of a seed do not depend on how often a batch is sent again. */
    private final Random dice;

    private final List<Event> acknowledged = new ArrayList<>();
    private final AtomicInteger batches = new AtomicInteger();
    private final Map<String, Integer> highest = new ConcurrentHashMap<>();
    private final Map<Long, String> trainedAt = new ConcurrentHashMap<>();
    private final ScheduledExecutorService clients = Executors.newScheduledThreadPool(2);
    private final ExecutorService requests = Executors.newCachedThreadPool();

    /** Behind the wall clock, since an event dated after its arrival is dated anew. */
    private long clock = System.currentTimeMillis() - TimeUnit.HOURS.toMillis(1);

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
        ALWAYS_OPEN.forEach(user -> cast.add(Event.link("linked", user, "follow")));
        cast.add(Event.of(Op.REMOVE, "anchor", "removed", "follow"));
        cast.add(Event.of(Op.DISMISS, "anchor", "dismissed", "follow"));
        cast.add(Event.of(Op.BLOCK, "blocker", "anchor", "follow"));
        cast.add(Event.of(Op.HIDE, "hidden", "", "follow"));
        cast.add(Event.of(Op.ERASE, "erased", "", "follow"));
        deliver(cast.stream().map(event -> event.at(clock += 2)).toList());
        nodes.forEach(node -> node.api.statusWhen(
                status -> status.get("lag").asLong() == 0 && status.get("cells").equals(status.at("/model/cells"))));
        repeat(500, this::write);
        repeat(100, () -> requests.execute(() -> guard(dice.nextBoolean() ? this::readLedger : this::readList)));
        repeat(1_000, () -> requests.execute(() -> guard(this::readModels)));
    }

    Replies queries() {
        return queries.get();
    }

    Replies writes() {
        return writes.get();
    }

    /** How many batches have been begun. */
    int batches() {
        return batches.get();
    }

    /** Throws what a client has found wrong, if one has. */
    void check() {
        if (failure.get() != null) {
            throw new AssertionError("a client found a fault", failure.get());
        }
    }

    /** Lets the last batch be acknowledged, and returns every event that was. */
    List<Event> stop() throws Exception {
        clients.shutdown();
        assertThat(clients.awaitTermination(3, TimeUnit.MINUTES)).isTrue();
        requests.shutdown();
        assertThat(requests.awaitTermination(3, TimeUnit.MINUTES)).isTrue();
        check();
        return acknowledged;
    }

    @Override
    public void close() {
        clients.shutdownNow();
        requests.shutdownNow();
    }

    static int ledger(JsonNode links) {
        return links.at("/items/0/weight").asInt();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failure is kept for check().
    private void repeat(long millis, Runnable work) {
        clients.scheduleWithFixedDelay(() -> guard(work), 0, millis, TimeUnit.MILLISECONDS);
    }

    private void guard(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | AssertionError e) {
            if (!(e instanceof RejectedExecutionException)) {
                failure.compareAndSet(null, e);
            }
        }
    }

    private void write() {
        List<Event> batch = new ArrayList<>();
        for (int count = 0; count < EVENTS_PER_BATCH; count++) {
            clock += 2;
            batch.add(Replay.randomEvent(writer, USERS, 400, clock - 2L * writer.nextInt(2_000)));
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
        ApiClient.eventually().pollInSameThread().until(() -> isAcknowledgedSoon(ApiClient.lines(batch)));
        acknowledged.addAll(batch);
    }

    /** A node that has lost Kafka can hold a write for most of a minute, where a client would try another. */
    private boolean isAcknowledgedSoon(String lines) throws InterruptedException {
        CountDownLatch stored = new CountDownLatch(1);
        CountDownLatch answered = new CountDownLatch(1);
        requests.execute(() -> {
            guard(() -> ask("POST", "/v1/events", lines, writes).ifPresent(reply -> stored.countDown()));
            answered.countDown();
        });
        return answered.await(3, TimeUnit.SECONDS) && stored.getCount() == 0;
    }

    private void readLedger() {
        String user = LEDGERS.get(dice.nextInt(LEDGERS.size()));
        int seen = highest.getOrDefault(user, 0);
        ask("GET", "/v1/links?user=" + user, "", queries).ifPresent(links -> {
            assertThat(ledger(links)).as(user).isBetween(isStale(links) ? 0 : seen, batches.get());
            highest.merge(user, ledger(links), Math::max);
        });
    }

    private void readList() {
        ask("GET", "/v1/recommendations?user=anchor&relation=follow&k=100", "", queries)
                .ifPresent(list -> assertThat(list.findValuesAsText("target"))
                        .containsAll(ALWAYS_OPEN)
                        .doesNotHaveDuplicates()
                        .noneMatch(FORBIDDEN::contains));
    }

    private static boolean isStale(JsonNode reply) {
        return reply.hasNonNull("staleSeconds");
    }

    private void readModels() {
        ask("GET", "/v1/models", "", new AtomicReference<>(Replies.NONE))
                .ifPresent(models -> models.get("items").forEach(model -> {
                    String time = model.get("trainedAt").asText();
                    assertThat(trainedAt.computeIfAbsent(model.get("version").asLong(), version -> time))
                            .as("one model to a version")
                            .isEqualTo(time);
                }));
    }

    /** The reply of any node that is up, unless it says to come back or has since been taken down. */
    private Optional<JsonNode> ask(String method, String path, String body, AtomicReference<Replies> counts) {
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
            counts.accumulateAndGet(new Replies(0, 0, 1), Replies::plus);
            return Optional.empty();
        }
        assertThat(reply.statusCode()).as("%s: %s", path, reply.body()).isIn(200, 202);
        JsonNode answer = ApiClient.json(reply.body());
        counts.accumulateAndGet(new Replies(1, isStale(answer) ? 1 : 0, 0), Replies::plus);
        return Optional.of(answer);
    }
}
