package dev.weft.http.admin;

import dev.weft.http.api.HttpProblem;
import dev.weft.http.api.NodeHealth;
import dev.weft.http.exchange.ApiResponse;
import io.vertx.core.Future;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** {@code GET /health/live} and {@code /health/ready}. They use no worker, so a busy node does not look like a dead one. */
public record HealthEndpoint(Supplier<NodeHealth> health, Predicate<NodeHealth> passes)
        implements Function<RoutingContext, Future<ApiResponse>> {
    private record Reply(String status, List<String> problems) {}

    @Override
    public Future<ApiResponse> apply(RoutingContext context) {
        NodeHealth now = health.get();
        if (!passes.test(now)) {
            throw HttpProblem.unavailable(String.join("; ", now.problems()));
        }
        return Future.succeededFuture(
                ApiResponse.ok(new Reply(now.problems().isEmpty() ? "up" : "degraded", now.problems())));
    }
}
