package dev.weft.http.admin;

import dev.weft.event.Text;
import dev.weft.http.api.Backend;
import dev.weft.http.api.HttpProblem;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.WorkerPool;
import io.vertx.core.Future;

/** {@code POST /v1/models/{version}/activate}: serves that model until the pin is released. */
public record ActivateEndpoint(Backend backend, WorkerPool workers) implements Endpoint {
    private record Reply(long active, boolean pinned) {}

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        String text = request.pathValues().getOrDefault("version", "");
        if (!text.matches("\\d{1,18}")) {
            throw HttpProblem.badField("version", "version must be a model's number, not " + Text.quote(text));
        }
        long version = Long.parseLong(text);
        return workers.run(() -> {
            backend.activate(version);
            return ApiResponse.ok(new Reply(version, true));
        });
    }
}
