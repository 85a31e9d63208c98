package dev.weft.http;

import dev.weft.event.Text;
import io.vertx.core.Future;

/** {@code POST /v1/models/{version}/activate}: serves that model until the pin is released. */
record ActivateEndpoint(Backend backend, Workers workers) implements Endpoint {
    private record Reply(long active, boolean pinned) {}

    @Override
    public Future<Answer> answer(Call call) {
        String text = call.pathValues().getOrDefault("version", "");
        if (!text.matches("\\d{1,18}")) {
            throw Problem.badField("version", "version must be a model's number, not " + Text.quote(text));
        }
        long version = Long.parseLong(text);
        return workers.run(() -> {
            backend.activate(version);
            return Answer.ok(new Reply(version, true));
        });
    }
}
