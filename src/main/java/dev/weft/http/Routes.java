package dev.weft.http;

import static io.vertx.core.http.HttpMethod.DELETE;
import static io.vertx.core.http.HttpMethod.GET;
import static io.vertx.core.http.HttpMethod.HEAD;
import static io.vertx.core.http.HttpMethod.POST;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** The table of routes, each with the scope it demands. An instance builds one router. */
final class Routes {
    private final Vertx vertx;
    private final Router router;
    private final Metrics metrics;

    Routes(Vertx vertx, Metrics metrics) {
        this.vertx = vertx;
        this.router = Router.router(vertx);
        this.metrics = metrics;
        Refusals.install(router);
    }

    Router whileStarting() {
        Health starting = new Health(true, false, List.of("Weft is starting"));
        addOpenRoutes(() -> starting);
        router.route().handler(context -> context.fail(Problem.unavailable("Weft is starting")));
        return router;
    }

    Router serving(Gate gate, HttpSettings.Limits limits, Backend backend, Cluster cluster, Workers writes) {
        Queries queries = new Queries(limits);
        UsersEndpoint users = new UsersEndpoint(backend, cluster);
        List<Guarded> table = List.of(
                new Guarded(GET, "/v1/recommendations", Scope.READ, new RecommendEndpoint(backend, cluster, queries)),
                new Guarded(POST, "/v1/recommendations", Scope.READ, new BatchEndpoint(backend, cluster, queries)),
                new Guarded(GET, "/v1/similar", Scope.READ, new SimilarEndpoint(backend, cluster, queries)),
                new Guarded(GET, "/v1/score", Scope.READ, new ScoreEndpoint(backend, cluster)),
                new Guarded(GET, "/v1/links", Scope.READ, new LinksEndpoint(backend, cluster)),
                new Guarded(GET, "/v1/users", Scope.READ, users),
                new Guarded(POST, "/v1/events", Scope.WRITE, new EventsEndpoint(backend, writes, limits, metrics)),
                new Guarded(POST, "/v1/events/preview", Scope.WRITE, new PreviewEndpoint(writes, limits)),
                new Guarded(GET, "/v1/status", Scope.READ, new StatusEndpoint(backend, cluster)),
                new Guarded(GET, "/v1/models", Scope.READ, new ModelsEndpoint(backend, cluster)),
                new Guarded(POST, "/v1/models", Scope.ADMIN, new RetrainEndpoint(backend, writes)),
                new Guarded(POST, "/v1/models/:version/activate", Scope.ADMIN, new ActivateEndpoint(backend, writes)),
                new Guarded(DELETE, "/v1/models/pin", Scope.ADMIN, new ReleaseEndpoint(backend, writes)),
                new Guarded(GET, "/v1/dead-letters", Scope.ADMIN, new DeadLettersEndpoint(backend, writes)),
                new Guarded(GET, "/metrics", Scope.READ, new MetricsEndpoint(backend, vertx, metrics)),
                new Guarded(GET, UsersEndpoint.PART, Scope.NODE, users::ownPart));
        for (Guarded route : table) {
            add(route.method(), route.path(), context -> gate.admit(context, route.scope(), route.endpoint()));
        }
        addOpenRoutes(backend::health);
        return router;
    }

    /** These tell nothing about any user, so they need no key. */
    private void addOpenRoutes(Supplier<Health> health) {
        add(GET, "/health/live", new HealthEndpoint(health, Health::live));
        add(GET, "/health/ready", new HealthEndpoint(health, Health::ready));
        add(GET, "/openapi.yaml", context -> Assets.serve(context, "/schemas/openapi.yaml"));
        add(GET, "/event.schema.json", context -> Assets.serve(context, "/schemas/event.schema.json"));
        add(GET, "/", context -> Assets.serve(context, "console/index.html"));
        add(GET, "/console/:file", context -> Assets.serve(context, "console/" + context.pathParam("file")));
    }

    private void add(HttpMethod method, String path, Function<RoutingContext, Future<Answer>> work) {
        Metrics.RouteTimer timer = metrics.timer(method, path);
        Route route = router.route(method, path);
        if (method.equals(GET)) {
            route.method(HEAD);
        }
        route.handler(context -> {
            long start = System.nanoTime();
            Future.succeededFuture(context)
                    .compose(work)
                    .otherwise(failure -> Answer.of(Refusals.problemFor(failure)))
                    .onSuccess(answer -> {
                        timer.record(answer.status(), System.nanoTime() - start);
                        answer.writeTo(context.response());
                    });
        });
    }

    private record Guarded(HttpMethod method, String path, Scope scope, Endpoint endpoint) {}
}
