package dev.weft.http;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.weft.model.ModelSummary;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/models}: the models that are kept, newest first, and which of them serves. */
record ModelsEndpoint(Backend backend, Cluster cluster) implements Endpoint {
    private record Item(
            @JsonUnwrapped ModelSummary summary, @Nullable String rejected) {}

    private record Reply(
            @Nullable Long active,
            boolean pinned,
            boolean training,
            @Nullable String retrainError,
            List<Item> items) {}

    @Override
    public Future<Answer> answer(Call call) {
        return cluster.here(() -> {
            ModelHistory history = backend.models();
            ModelSummary active = history.active();
            return Answer.ok(new Reply(
                    active == null ? null : active.version(),
                    history.pinned(),
                    history.training(),
                    history.failure(),
                    history.entries().stream()
                            .map(entry -> new Item(entry.summary(), entry.rejected()))
                            .toList()));
        });
    }
}
