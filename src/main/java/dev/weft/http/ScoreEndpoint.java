package dev.weft.http;

import io.vertx.core.Future;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/score}: the factorization's value for one cell. */
record ScoreEndpoint(Backend backend, Cluster cluster) implements Endpoint {
    private record Reply(
            String source, String target, @Nullable String relation, double score) {}

    @Override
    public Future<Answer> answer(Call call) {
        Fields query = call.query();
        String source = query.id("source");
        String target = query.id("target");
        String relation = query.optional("relation").orElse(null);
        return cluster.atOwnerOf(
                source, call, () -> new Reply(source, target, relation, backend.score(source, target, relation)));
    }
}
