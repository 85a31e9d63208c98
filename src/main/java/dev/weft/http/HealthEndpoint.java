package dev.weft.http;

import io.vertx.core.Future;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** {@code GET /health/live} and {@code /health/ready}. They use no worker, so a busy node does not look like a dead one. */
record HealthEndpoint(Supplier<Health> health, Predicate<Health> passes)
        implements Function<RoutingContext, Future<Answer>> {
    private record Reply(String status, List<String> problems) {}

    @Override
    public Future<Answer> apply(RoutingContext context) {
        Health now = health.get();
        if (!passes.test(now)) {
            throw Problem.unavailable(String.join("; ", now.problems()));
        }
        return Future.succeededFuture(
                Answer.ok(new Reply(now.problems().isEmpty() ? "up" : "degraded", now.problems())));
    }
}
