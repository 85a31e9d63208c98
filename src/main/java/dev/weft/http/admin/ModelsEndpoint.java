package dev.weft.http.admin;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.weft.http.api.Backend;
import dev.weft.http.api.ModelHistory;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.model.ModelSummary;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/models}: the models that are kept, newest first, and which of them serves. */
public record ModelsEndpoint(Backend backend, QueryRouter router) implements Endpoint {
    private record Item(
            @JsonUnwrapped ModelSummary summary,
            @Nullable String rejected,
            boolean restorable,
            ModelHistory.@Nullable TrainedOn trainedOn,
            long bytes) {}

    private record Reply(
            @Nullable Long active,
            boolean pinned,
            boolean training,
            @Nullable String retrainError,
            List<Item> items) {}

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        return router.here(() -> {
            ModelHistory history = backend.models();
            ModelSummary active = history.active();
            return ApiResponse.ok(new Reply(
                    active == null ? null : active.version(),
                    history.pinned(),
                    history.training(),
                    history.failure(),
                    history.entries().stream()
                            .map(entry -> new Item(
                                    entry.summary(),
                                    entry.rejected(),
                                    entry.restorable(),
                                    entry.trainedOn(),
                                    entry.bytes()))
                            .toList()));
        });
    }
}
