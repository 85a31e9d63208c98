package dev.weft.http;

import io.vertx.core.Future;
import java.util.List;

/** {@code GET /v1/users}: ids that start with a prefix, from every node that answers. */
record UsersEndpoint(Backend backend, Cluster cluster) implements Endpoint {
    static final String PART = "/internal/users";

    private static final int DEFAULT_LIMIT = 20;
    private static final int MAX_LIMIT = 1_000;

    private record Reply(List<String> items) {}

    @Override
    public Future<Answer> answer(Call call) {
        Fields query = call.query();
        int limit = limit(query);
        String partUri = call.uri().replaceFirst("^[^?]*", PART);
        return cluster.gather(() -> find(query), partUri, Reply.class)
                .map(parts -> parts.stream()
                        .flatMap(part -> part.items().stream())
                        .distinct()
                        .sorted()
                        .limit(limit)
                        .toList())
                .map(ids -> Answer.ok(new Reply(ids)));
    }

    Future<Answer> ownPart(Call call) {
        return cluster.here(() -> Answer.ok(find(call.query())));
    }

    private Reply find(Fields query) {
        return new Reply(backend.users(query.optional("prefix").orElse(""), limit(query)));
    }

    private static int limit(Fields query) {
        return query.count("limit", DEFAULT_LIMIT, MAX_LIMIT);
    }
}
