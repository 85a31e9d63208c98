package dev.weft.http.data;

import dev.weft.http.api.Backend;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.QueryParser;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.rank.query.Query;
import io.vertx.core.Future;
import java.util.Set;

/** {@code GET /v1/recommendations}: one page of one user's list. */
public record RecommendEndpoint(Backend backend, QueryRouter router, QueryParser queries) implements Endpoint {
    @Override
    public Set<String> parameters() {
        return QueryParser.NAMES;
    }

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        Query query = queries.read(request.query());
        return router.atOwnerOf(query.user(), request, () -> backend.recommend(query));
    }
}
