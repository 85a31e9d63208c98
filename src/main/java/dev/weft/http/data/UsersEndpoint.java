package dev.weft.http.data;

import dev.weft.http.api.Backend;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.http.exchange.RequestFields;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;

/** {@code GET /v1/users}: ids that start with a prefix, from every node that answers. */
public record UsersEndpoint(Backend backend, QueryRouter router) implements Endpoint {
    public static final String PART = "/internal/users";

    private static final int DEFAULT_LIMIT = 20;
    private static final int MAX_LIMIT = 1_000;

    private record Reply(List<String> items) {}

    @Override
    public Set<String> parameters() {
        return Set.of("prefix", "limit");
    }

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        RequestFields query = request.query();
        int limit = limit(query);
        String partUri = request.uri().replaceFirst("^[^?]*", PART);
        return router.gather(() -> find(query), partUri, Reply.class)
                .map(parts -> parts.stream()
                        .flatMap(part -> part.items().stream())
                        .distinct()
                        .sorted()
                        .limit(limit)
                        .toList())
                .map(ids -> ApiResponse.ok(new Reply(ids)));
    }

    public Future<ApiResponse> ownPart(ApiRequest request) {
        return router.here(() -> ApiResponse.ok(find(request.query())));
    }

    private Reply find(RequestFields query) {
        return new Reply(backend.users(query.optional("prefix").orElse(""), limit(query)));
    }

    private static int limit(RequestFields query) {
        return query.count("limit", DEFAULT_LIMIT, MAX_LIMIT);
    }
}
