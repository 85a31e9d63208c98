package dev.weft.http.admin;

import dev.weft.http.api.Backend;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.WorkerPool;
import io.vertx.core.Future;
import java.util.Map;

/** {@code POST /v1/models}: asks for a retrain, and does not wait for it. */
public record RetrainEndpoint(Backend backend, WorkerPool workers) implements Endpoint {
    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        return workers.run(() -> {
            backend.retrain();
            return ApiResponse.json(202, Map.of("requested", true));
        });
    }
}
