package dev.weft.http.data;

import dev.weft.http.api.Backend;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.QueryParser;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.rank.query.Query;
import io.vertx.core.Future;

/** {@code GET /v1/recommendations}: one page of one user's list. */
public record RecommendEndpoint(Backend backend, QueryRouter cluster, QueryParser queries) implements Endpoint {
    @Override
    public Future<ApiResponse> answer(ApiRequest call) {
        Query query = queries.read(call.query());
        return cluster.atOwnerOf(query.user(), call, () -> backend.recommend(query));
    }
}
