package dev.weft.http;

import dev.weft.rank.Query;
import io.vertx.core.Future;

/** {@code GET /v1/recommendations}: one page of one user's list. */
record RecommendEndpoint(Backend backend, Cluster cluster, Queries queries) implements Endpoint {
    @Override
    public Future<Answer> answer(Call call) {
        Query query = queries.read(call.query());
        return cluster.atOwnerOf(query.user(), call, () -> backend.recommend(query));
    }
}
