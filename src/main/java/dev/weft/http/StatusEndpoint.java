package dev.weft.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.http.Counts.Partition;
import dev.weft.model.ModelSummary;
import io.vertx.core.Future;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/status}: the whole cluster's totals, and the model that this node serves. */
record StatusEndpoint(Backend backend, Cluster cluster) implements Endpoint {
    static final String PART = "/internal/counts";

    private record Events(long applied, long rejected, long duplicate) {}

    private record Reply(
            long cells,
            long users,
            int relations,
            Map<String, Long> cellsByRelation,
            long lag,
            Events events,
            @Nullable JsonNode model,
            boolean pinned,
            boolean training,
            @Nullable String retrainError,
            int nodes,
            List<String> problems) {}

    @Override
    public Future<Answer> answer(Call call) {
        return cluster.gather(backend::counts, PART, Counts.class)
                .compose(nodes -> cluster.here(() -> Answer.ok(reply(nodes))));
    }

    private Reply reply(List<Counts> nodes) {
        Collection<Partition> all = everyPartitionOnce(nodes);
        Map<String, Long> cells = new TreeMap<>();
        all.forEach(
                partition -> partition.cells().forEach((relation, count) -> cells.merge(relation, count, Long::sum)));
        cells.values().removeIf(count -> count == 0);
        ModelHistory models = backend.models();
        return new Reply(
                cells.values().stream().mapToLong(Long::longValue).sum(),
                sum(all, Partition::users),
                cells.size(),
                cells,
                sum(all, Partition::lag),
                new Events(sum(all, Partition::applied), sum(all, Partition::rejected), sum(all, Partition::duplicate)),
                withoutPlots(models.active()),
                models.pinned(),
                models.training(),
                models.failure(),
                nodes.size(),
                backend.health().problems());
    }

    /** While a partition moves, two nodes may claim it, or none. The one that is further along is right. */
    private static Collection<Partition> everyPartitionOnce(List<Counts> nodes) {
        Map<Integer, Partition> byId = new HashMap<>();
        nodes.stream()
                .flatMap(node -> node.held().stream())
                .forEach(one -> byId.merge(one.id(), one, (a, b) -> a.applied() >= b.applied() ? a : b));
        int partitions = nodes.get(0).partitions();
        if (byId.size() < partitions) {
            throw Problem.unavailable((partitions - byId.size()) + " of " + partitions
                    + " partitions are restoring, moving, or on a node that does not answer");
        }
        return byId.values();
    }

    /** People read this route in a terminal. The long series are in {@code GET /v1/models}. */
    private static @Nullable JsonNode withoutPlots(@Nullable ModelSummary model) {
        return model == null ? null : Json.tree(model).remove(List.of("convergence", "singularValues"));
    }

    private static long sum(Collection<Partition> all, ToLongFunction<Partition> figure) {
        return all.stream().mapToLong(figure).sum();
    }
}
