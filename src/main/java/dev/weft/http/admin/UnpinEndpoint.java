package dev.weft.http.admin;

import dev.weft.http.api.Backend;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.WorkerPool;
import io.vertx.core.Future;
import java.util.Map;

/** {@code DELETE /v1/models/pin}: goes back to serving the newest good model. */
public record UnpinEndpoint(Backend backend, WorkerPool workers) implements Endpoint {
    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        return workers.run(() -> {
            backend.release();
            return ApiResponse.ok(Map.of("pinned", false));
        });
    }
}
