package dev.weft.http.data;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.weft.http.api.Backend;
import dev.weft.http.api.LinkPage;
import dev.weft.http.api.LinkPage.Direction;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.http.exchange.RequestFields;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/links}: a page of the live cells from a user, or to them. */
public record LinksEndpoint(Backend backend, QueryRouter router) implements Endpoint {
    private static final int PAGE = 1_000;
    private static final Map<String, Direction> DIRECTIONS = Map.of("out", Direction.OUT, "in", Direction.IN);

    private record Item(String source, String target, String relation, double weight) {}

    private record Reply(
            List<Item> items,
            @Nullable String next,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> hidden) {}

    @Override
    public Set<String> parameters() {
        return Set.of("user", "direction", "cursor", "limit");
    }

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        RequestFields query = request.query();
        String user = query.id("user");
        Direction direction = query.choice("direction", DIRECTIONS).orElse(Direction.OUT);
        String cursor = query.optional("cursor").orElse(null);
        int limit = query.count("limit", PAGE, PAGE);
        return router.atOwnerOf(user, request, () -> {
            LinkPage page = backend.links(user, direction, cursor, limit);
            return new Reply(
                    page.items().stream()
                            .map(link -> item(user, direction, link))
                            .toList(),
                    page.next(),
                    page.items().stream()
                            .map(LinkPage.Link::other)
                            .distinct()
                            .filter(backend::isHidden)
                            .toList());
        });
    }

    private static Item item(String user, Direction direction, LinkPage.Link link) {
        return direction == Direction.OUT
                ? new Item(user, link.other(), link.relation(), link.weight())
                : new Item(link.other(), user, link.relation(), link.weight());
    }
}
