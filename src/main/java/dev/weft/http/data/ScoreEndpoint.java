package dev.weft.http.data;

import dev.weft.http.api.Backend;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.http.exchange.RequestFields;
import io.vertx.core.Future;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/score}: the factorization's value for one cell. */
public record ScoreEndpoint(Backend backend, QueryRouter router) implements Endpoint {
    private record Reply(
            String source, String target, @Nullable String relation, double score) {}

    @Override
    public Set<String> parameters() {
        return Set.of("source", "target", "relation");
    }

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        RequestFields query = request.query();
        String source = query.id("source");
        String target = query.id("target");
        String relation = query.optional("relation").orElse(null);
        return router.atOwnerOf(
                source, request, () -> new Reply(source, target, relation, backend.score(source, target, relation)));
    }
}
