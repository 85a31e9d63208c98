package dev.weft.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.http.Counts.Partition;
import dev.weft.model.ModelSummary;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/status}: the whole cluster's totals, and the model that this node serves. */
record StatusEndpoint(Backend backend, Cluster cluster) implements Endpoint {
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
        return cluster.here(() -> Answer.ok(reply(backend.counts(), backend.models())));
    }

    private Reply reply(Counts counts, ModelHistory models) {
        Map<String, Long> cells = counts.cellsByRelation();
        return new Reply(
                counts.cells(),
                counts.sum(Partition::users),
                cells.size(),
                cells,
                counts.sum(Partition::lag),
                new Events(
                        counts.sum(Partition::applied),
                        counts.sum(Partition::rejected),
                        counts.sum(Partition::duplicate)),
                withoutPlots(models.active()),
                models.pinned(),
                models.training(),
                models.failure(),
                backend.peers().size() + 1,
                backend.health().problems());
    }

    /** People read this route in a terminal. The long series are in {@code GET /v1/models}. */
    private static @Nullable JsonNode withoutPlots(@Nullable ModelSummary model) {
        return model == null ? null : Json.tree(model).remove(List.of("convergence", "singularValues"));
    }
}
