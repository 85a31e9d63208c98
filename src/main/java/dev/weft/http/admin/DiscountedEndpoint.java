package dev.weft.http.admin;

import dev.weft.http.api.Backend;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.model.influence.DiscountedAccount;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;

/** {@code GET /v1/discounted}: the accounts whose links were discounted most, and why. */
public record DiscountedEndpoint(Backend backend, QueryRouter router) implements Endpoint {
    private static final int DEFAULT_K = 50;
    private static final int MAX_K = 1_000;

    private record Item(String user, double kept, int links, String reason, String text) {
        static Item of(DiscountedAccount account) {
            DiscountedAccount.Reason reason = account.reason();
            return new Item(account.user(), account.kept(), account.links(), reason.label(), reason.text());
        }
    }

    private record Reply(List<Item> items) {}

    @Override
    public Set<String> parameters() {
        return Set.of("k");
    }

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        int k = request.query().count("k", DEFAULT_K, MAX_K);
        return router.here(() -> ApiResponse.ok(
                new Reply(backend.discounted(k).stream().map(Item::of).toList())));
    }
}
