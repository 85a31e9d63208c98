package dev.weft.bench.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.bench.support.Child;
import dev.weft.bench.support.Events;
import dev.weft.bench.support.LoadFlags;
import dev.weft.bench.support.Places;
import dev.weft.bench.support.Table;
import dev.weft.event.Event;
import dev.weft.event.EventJson;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Queries a second at full load, and the slowest queries during a retrain. */
@Command(name = "http", description = "The default ranker over HTTP: its peak rate, and its latency during a retrain.")
public final class HttpCommand implements Callable<Integer> {
    private static final int RANK = 64;
    private static final double SAMPLED = 0.01;

    @Mixin
    private LoadFlags events = new LoadFlags();

    @Option(names = "--python", description = "A Python that imports implicit. Without it those rows are skipped.")
    private @Nullable Path python;

    @Option(names = "--seconds", description = "The length of each measurement, after twice that to warm up.")
    private int seconds = 10;

    @Option(names = "--launcher", description = "Another build's `weft`, to measure in place of this one.")
    private Path launcher = Places.launcher();

    @Option(names = "--retrains", description = "How many retrains to measure during.")
    private int retrains = 3;

    @Override
    public Integer call() throws IOException, InterruptedException, ExecutionException {
        Path file = events.file();
        List<Event> sample = sample(file);
        long users;
        double peak;
        try (Service service = new Service(launcher, file)) {
            users = service.awaitModel().get("users").asLong();
            HttpLoad load = new HttpLoad(
                    service.address(), sample.stream().map(HttpCommand::query).toList());
            load.flatOut(Duration.ofSeconds(2L * seconds));
            HttpLoad.Result full = load.flatOut(Duration.ofSeconds(seconds));
            peak = full.perSecond();
            Table table = new Table(
                    "Top-10 by the default ranker over HTTP, " + users + " users",
                    "load",
                    "queries/s",
                    "median, ms",
                    "p99, ms");
            row(table, "peak", full);
            duringRetrains(service, load, peak / 4, sample, table);
            sendMore(service, sample);
            long began = System.nanoTime();
            service.post("/v1/models", "");
            service.awaitCurrentModel();
            table.row(
                    "none, and a retrain takes %.1f s from its request to serving | | |",
                    (System.nanoTime() - began) / 1e9);
        }
        besideImplicit(peak, users);
        return 0;
    }

    private void duringRetrains(Service service, HttpLoad load, double rate, List<Event> sample, Table table)
            throws IOException, InterruptedException, ExecutionException {
        long end = System.nanoTime() + Duration.ofSeconds(seconds).toNanos();
        HttpLoad.Result calm = load.paced(rate, () -> System.nanoTime() - end < 0);
        row(table, "a quarter of peak", calm);
        for (int round = 1; round <= retrains; round++) {
            sendMore(service, sample);
            FutureTask<JsonNode> retrain = new FutureTask<>(() -> {
                service.post("/v1/models", "");
                return service.awaitCurrentModel();
            });
            new Thread(retrain).start();
            HttpLoad.Result busy = load.paced(rate, () -> !retrain.isDone());
            retrain.get();
            double ratio = busy.millisAt(0.99) / calm.millisAt(0.99);
            row(
                    table,
                    "the same during a retrain of %.1f s: %.1f times the p99".formatted(busy.seconds(), ratio),
                    busy);
        }
    }

    private static void sendMore(Service service, List<Event> sample) throws IOException, InterruptedException {
        long applied = service.await(status -> true).at("/events/applied").asLong() + sample.size();
        service.post("/v1/events", rewired(sample, applied));
        service.await(status -> status.at("/events/applied").asLong() >= applied
                && status.get("lag").asLong() == 0);
    }

    private void besideImplicit(double peak, long users) throws IOException, InterruptedException {
        if (python == null) {
            System.out.println("\nimplicit was skipped: name a Python that imports it with --python.");
            return;
        }
        Path script = Places.root().resolve("bench/peers/implicit_recommend.py");
        JsonNode rates = Child.run(List.of(python.toString(), script.toString(), "" + users, "" + RANK));
        Table table = new Table(
                "implicit's recommend, in-process on all cores", "called", "queries/s", "Weft's peak over it");
        rates.forEachEntry((how, rate) -> table.row("%s | %,.0f | %.2f", how, rate.asDouble(), peak / rate.asDouble()));
    }

    /** A hundredth of the events, so that users ask as often as they act. */
    private static List<Event> sample(Path file) throws IOException {
        Random random = new Random(1);
        List<Event> sample = new ArrayList<>();
        Events.read(file, event -> {
            if (random.nextDouble() < SAMPLED) {
                sample.add(event);
            }
        });
        Collections.shuffle(sample, random);
        return sample;
    }

    /** As many new events as the sample has, among its users. */
    private static String rewired(List<Event> sample, long seed) {
        Random random = new Random(seed);
        return sample.stream()
                .map(event -> Event.link(
                        event.source(),
                        sample.get(random.nextInt(sample.size())).target(),
                        event.relation()))
                .map(event -> new String(EventJson.toBytes(event), UTF_8))
                .collect(Collectors.joining("\n"));
    }

    private static String query(Event event) {
        return "/v1/recommendations?user=" + URLEncoder.encode(event.source(), UTF_8) + "&relation="
                + URLEncoder.encode(event.relation(), UTF_8);
    }

    private static void row(Table table, String load, HttpLoad.Result result) {
        table.row("%s | %,.0f | %.2f | %.2f", load, result.perSecond(), result.millisAt(0.5), result.millisAt(0.99));
    }
}
