package dev.weft.http.exchange;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** What this process has counted since it started. Labels come from the route table, never from a request. */
public final class ProcessMetrics implements AutoCloseable {
    private static final Duration[] LATENCY_BUCKETS = LongStream.of(
                    250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000, 5_000_000)
            .mapToObj(micros -> Duration.of(micros, ChronoUnit.MICROS))
            .toArray(Duration[]::new);

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Counter accepted;
    private final Counter stale;

    public ProcessMetrics(WorkerPool queries, MemoryBudget memory) {
        new JvmMemoryMetrics().bindTo(registry);
        new ProcessorMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
        Gauge.builder("weft.queries.waiting", queries::waiting)
                .description("Queries that wait for a worker")
                .register(registry);
        Gauge.builder("weft.http.memory.bytes", memory::used)
                .description("The heap that requests under way hold")
                .register(registry);
        stale = Counter.builder("weft.stale.answers")
                .description("Answers from data that may be out of date")
                .register(registry);
        accepted = Counter.builder("weft.http.events.accepted")
                .description("Events that this node took over HTTP")
                .register(registry);
    }

    public RouteTimer timer(HttpMethod method, String path) {
        return new RouteTimer(method.name(), path);
    }

    public void accepted(int events) {
        accepted.increment(events);
    }

    void staleAnswer() {
        stale.increment();
    }

    public String scrape() {
        return registry.scrape();
    }

    @Override
    public void close() {
        registry.close();
    }

    /** One route's latency, by the status it answered with. */
    public final class RouteTimer {
        private final Map<Integer, Timer> byStatus = new ConcurrentHashMap<>();
        private final String method;
        private final String path;

        private RouteTimer(String method, String path) {
            this.method = method;
            this.path = path;
        }

        public void record(int status, long nanos) {
            byStatus.computeIfAbsent(status, this::register).record(nanos, TimeUnit.NANOSECONDS);
        }

        private Timer register(int status) {
            return Timer.builder("weft.http.requests")
                    .description("Time from a request's headers to its answer")
                    .tags("method", method, "route", path, "status", String.valueOf(status))
                    .serviceLevelObjectives(LATENCY_BUCKETS)
                    .register(registry);
        }
    }
}
