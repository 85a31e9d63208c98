package dev.weft.http;

import io.vertx.core.Future;
import java.util.Map;

/** {@code POST /v1/models}: asks for a retrain, and does not wait for it. */
record RetrainEndpoint(Backend backend, Workers workers) implements Endpoint {
    @Override
    public Future<Answer> answer(Call call) {
        return workers.run(() -> {
            backend.retrain();
            return Answer.json(202, Map.of("requested", true));
        });
    }
}
