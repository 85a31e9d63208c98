package dev.weft.http;

import io.vertx.core.Future;

/** {@code GET /v1/similar}: users who link and are linked alike. */
record SimilarEndpoint(Backend backend, Cluster cluster, Queries queries) implements Endpoint {
    @Override
    public Future<Answer> answer(Call call) {
        Fields query = call.query();
        String user = query.id("user");
        int k = queries.k(query);
        return cluster.atOwnerOf(user, call, () -> backend.similar(user, k));
    }
}
