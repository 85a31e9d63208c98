package dev.weft.http;

import static io.vertx.core.http.HttpMethod.DELETE;
import static io.vertx.core.http.HttpMethod.GET;
import static io.vertx.core.http.HttpMethod.HEAD;
import static io.vertx.core.http.HttpMethod.POST;

import dev.weft.http.access.AccessGuard;
import dev.weft.http.access.AccessScope;
import dev.weft.http.admin.ActivateEndpoint;
import dev.weft.http.admin.DeadLettersEndpoint;
import dev.weft.http.admin.HealthEndpoint;
import dev.weft.http.admin.MetricsEndpoint;
import dev.weft.http.admin.ModelsEndpoint;
import dev.weft.http.admin.RetrainEndpoint;
import dev.weft.http.admin.StatusEndpoint;
import dev.weft.http.admin.UnpinEndpoint;
import dev.weft.http.api.Backend;
import dev.weft.http.api.HttpProblem;
import dev.weft.http.api.HttpSettings;
import dev.weft.http.api.NodeHealth;
import dev.weft.http.data.BatchEndpoint;
import dev.weft.http.data.EventsEndpoint;
import dev.weft.http.data.LinksEndpoint;
import dev.weft.http.data.PreviewEndpoint;
import dev.weft.http.data.RecommendEndpoint;
import dev.weft.http.data.ScoreEndpoint;
import dev.weft.http.data.SimilarEndpoint;
import dev.weft.http.data.UsersEndpoint;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.ErrorMapper;
import dev.weft.http.exchange.ProcessMetrics;
import dev.weft.http.exchange.QueryParser;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.http.exchange.WorkerPool;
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
final class RouteTable {
    private final Vertx vertx;
    private final Router router;
    private final ProcessMetrics metrics;

    RouteTable(Vertx vertx, ProcessMetrics metrics) {
        this.vertx = vertx;
        this.router = Router.router(vertx);
        this.metrics = metrics;
        ErrorMapper.install(router);
    }

    Router whileStarting() {
        NodeHealth starting = new NodeHealth(true, false, List.of("Weft is starting"));
        addOpenRoutes(() -> starting);
        router.route().handler(context -> context.fail(HttpProblem.unavailable("Weft is starting")));
        return router;
    }

    Router serving(
            AccessGuard gate, HttpSettings.Limits limits, Backend backend, QueryRouter cluster, WorkerPool writes) {
        QueryParser queries = new QueryParser(limits);
        UsersEndpoint users = new UsersEndpoint(backend, cluster);
        List<Guarded> table = List.of(
                new Guarded(
                        GET, "/v1/recommendations", AccessScope.READ, new RecommendEndpoint(backend, cluster, queries)),
                new Guarded(
                        POST, "/v1/recommendations", AccessScope.READ, new BatchEndpoint(backend, cluster, queries)),
                new Guarded(GET, "/v1/similar", AccessScope.READ, new SimilarEndpoint(backend, cluster, queries)),
                new Guarded(GET, "/v1/score", AccessScope.READ, new ScoreEndpoint(backend, cluster)),
                new Guarded(GET, "/v1/links", AccessScope.READ, new LinksEndpoint(backend, cluster)),
                new Guarded(GET, "/v1/users", AccessScope.READ, users),
                new Guarded(
                        POST, "/v1/events", AccessScope.WRITE, new EventsEndpoint(backend, writes, limits, metrics)),
                new Guarded(POST, "/v1/events/preview", AccessScope.WRITE, new PreviewEndpoint(writes, limits)),
                new Guarded(GET, "/v1/status", AccessScope.READ, new StatusEndpoint(backend, cluster)),
                new Guarded(GET, "/v1/models", AccessScope.READ, new ModelsEndpoint(backend, cluster)),
                new Guarded(POST, "/v1/models", AccessScope.ADMIN, new RetrainEndpoint(backend, writes)),
                new Guarded(
                        POST, "/v1/models/:version/activate", AccessScope.ADMIN, new ActivateEndpoint(backend, writes)),
                new Guarded(DELETE, "/v1/models/pin", AccessScope.ADMIN, new UnpinEndpoint(backend, writes)),
                new Guarded(GET, "/v1/dead-letters", AccessScope.ADMIN, new DeadLettersEndpoint(backend, writes)),
                new Guarded(GET, "/metrics", AccessScope.READ, new MetricsEndpoint(backend, vertx, metrics)),
                new Guarded(GET, UsersEndpoint.PART, AccessScope.NODE, users::ownPart));
        for (Guarded route : table) {
            add(route.method(), route.path(), context -> gate.admit(context, route.scope(), route.endpoint()));
        }
        addOpenRoutes(backend::health);
        return router;
    }

    /** These tell nothing about any user, so they need no key. */
    private void addOpenRoutes(Supplier<NodeHealth> health) {
        add(GET, "/health/live", new HealthEndpoint(health, NodeHealth::live));
        add(GET, "/health/ready", new HealthEndpoint(health, NodeHealth::ready));
        add(GET, "/openapi.yaml", context -> StaticAssets.serve(context, "/schemas/openapi.yaml"));
        add(GET, "/event.schema.json", context -> StaticAssets.serve(context, "/schemas/event.schema.json"));
        add(GET, "/", context -> StaticAssets.serve(context, "console/index.html"));
        add(GET, "/console/:file", context -> StaticAssets.serve(context, "console/" + context.pathParam("file")));
    }

    private void add(HttpMethod method, String path, Function<RoutingContext, Future<ApiResponse>> work) {
        ProcessMetrics.RouteTimer timer = metrics.timer(method, path);
        Route route = router.route(method, path);
        if (method.equals(GET)) {
            route.method(HEAD);
        }
        route.handler(context -> {
            long start = System.nanoTime();
            Future.succeededFuture(context)
                    .compose(work)
                    .otherwise(failure -> ApiResponse.of(ErrorMapper.problemFor(failure)))
                    .onSuccess(answer -> {
                        timer.record(answer.status(), System.nanoTime() - start);
                        answer.writeTo(context.response());
                    });
        });
    }

    private record Guarded(HttpMethod method, String path, AccessScope scope, Endpoint endpoint) {}
}
