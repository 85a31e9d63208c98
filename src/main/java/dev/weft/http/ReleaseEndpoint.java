package dev.weft.http;

import io.vertx.core.Future;
import java.util.Map;

/** {@code DELETE /v1/models/pin}: goes back to serving the newest good model. */
record ReleaseEndpoint(Backend backend, Workers workers) implements Endpoint {
    @Override
    public Future<Answer> answer(Call call) {
        return workers.run(() -> {
            backend.release();
            return Answer.ok(Map.of("pinned", false));
        });
    }
}
