package dev.weft.http;

import dev.weft.model.ModelSummary;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * {@code GET /metrics}: the process's own meters, and the backend's figures as they are now. Those go in a new registry
 * for each scrape, so that a partition which has moved away leaves no series behind.
 */
record MetricsEndpoint(Backend backend, Workers workers, Metrics metrics) implements Endpoint {
    /** Only the largest relations get a label of their own. No relation is named by the empty label of the rest. */
    private static final int NAMED_RELATIONS = 20;

    @Override
    public Future<Answer> answer(Call call) {
        return workers.run(() -> {
            Snapshot now = new Snapshot();
            try {
                now.addHealth(backend.health());
                now.addModels(backend.models());
                now.gauge(
                        "weft.rocksdb.memory.bytes", "The stores' memory outside the heap", backend.storeMemoryBytes());
                now.addPartitions(heldPartitions());
                String text = metrics.scrape() + now.registry.scrape();
                return new Answer(200, "text/plain; version=0.0.4; charset=utf-8", Buffer.buffer(text));
            } finally {
                now.registry.close();
            }
        });
    }

    /** A node whose stores are restoring holds none, and its other figures matter all the more. */
    private List<Counts.Partition> heldPartitions() {
        try {
            return backend.counts().held();
        } catch (Problem unavailable) {
            return List.of();
        }
    }

    private static final class Snapshot {
        final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

        void addHealth(Health health) {
            flag("weft.ready", "1 if this node can answer queries", health.ready());
            gauge(
                    "weft.problems",
                    "How many things /health/ready reports",
                    health.problems().size());
        }

        void addModels(ModelHistory history) {
            flag("weft.trainer", "1 on the node that trains", history.trainer());
            flag("weft.retrain.failing", "1 if the latest retrain failed", history.failure() != null);
            flag("weft.model.pinned", "1 while a rollback holds", history.pinned());
            if (!history.entries().isEmpty()) {
                gauge(
                        "weft.retrain.seconds",
                        "How long the newest model took",
                        history.entries().get(0).summary().seconds());
            }
            ModelSummary model = history.active();
            if (model == null) {
                return;
            }
            Duration age = Duration.between(Instant.parse(model.trainedAt()), Instant.now());
            gauge("weft.model.version", "The model that this node serves", model.version());
            gauge("weft.model.age.seconds", "Time since that model was trained", age.toMillis() / 1e3);
            if (model.quality() != null) {
                for (var figures : model.quality().methods()) {
                    gauge(
                            "weft.model.ndcg",
                            "NDCG on links unseen by the model",
                            figures.ndcg(),
                            "ranker",
                            figures.method());
                }
            }
        }

        void addPartitions(List<Counts.Partition> held) {
            Map<String, Long> cells = new HashMap<>();
            for (Counts.Partition partition : held) {
                String id = String.valueOf(partition.id());
                gauge("weft.lag.events", "Events in Kafka that are not yet applied", partition.lag(), "partition", id);
                gauge("weft.users", "Users in the partition", partition.users(), "partition", id);
                events(id, "applied", partition.applied());
                events(id, "rejected", partition.rejected());
                events(id, "duplicate", partition.duplicate());
                partition.cells().forEach((relation, count) -> cells.merge(relation, count, Long::sum));
            }
            List<String> named = cells.entrySet().stream()
                    .sorted(Map.Entry.<String, Long>comparingByValue()
                            .reversed()
                            .thenComparing(Map.Entry::getKey))
                    .limit(NAMED_RELATIONS)
                    .map(Map.Entry::getKey)
                    .toList();
            cells.entrySet().stream()
                    .collect(Collectors.toMap(
                            e -> named.contains(e.getKey()) ? e.getKey() : "", Map.Entry::getValue, Long::sum))
                    .forEach(
                            (label, count) -> gauge("weft.cells", "Live cells on this node", count, "relation", label));
        }

        /** By partition, because the totals move with it: a sum for the node would jump at every rebalance. */
        private void events(String partition, String outcome, long count) {
            Counter.builder("weft.events")
                    .description("Events by what became of them")
                    .tags("partition", partition, "outcome", outcome)
                    .register(registry)
                    .increment((double) count);
        }

        private void flag(String name, String description, boolean value) {
            gauge(name, description, value ? 1 : 0);
        }

        void gauge(String name, String description, Number value, String... tags) {
            Gauge.builder(name, () -> value).description(description).tags(tags).register(registry);
        }
    }
}
