package dev.weft.http.exchange;

import dev.weft.event.InvalidEventException;
import dev.weft.event.Text;
import dev.weft.http.api.HttpProblem;
import dev.weft.rank.query.BadQueryException;
import dev.weft.rank.query.UnknownRelationException;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.Map;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives every way in which a request can fail the form of a {@link HttpProblem}. */
public final class ErrorMapper {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorMapper.class);

    private ErrorMapper() {}

    public static HttpProblem problemFor(Throwable failure) {
        if (failure instanceof HttpProblem problem) {
            return problem;
        }
        if (failure instanceof InvalidEventException invalid) {
            return HttpProblem.badField(invalid.field(), String.valueOf(invalid.getMessage()));
        }
        if (failure instanceof BadQueryException bad) {
            return HttpProblem.badField(bad.field(), String.valueOf(bad.getMessage()));
        }
        if (failure instanceof UnknownRelationException unknown) {
            return new HttpProblem(
                    404, String.valueOf(unknown.getMessage()), Map.of("field", "relation", "known", unknown.known()));
        }
        LOG.error("A request failed", failure);
        return new HttpProblem(500, "Weft failed to answer, and has logged why");
    }

    /** Covers what the router refuses before any endpoint sees it. */
    public static void install(Router router) {
        router.errorHandler(
                400, context -> refuse(context, new HttpProblem(400, "the path or the Host header is malformed")));
        router.errorHandler(
                404,
                context -> refuse(
                        context,
                        HttpProblem.notFound("there is no route " + Text.quote(context.normalizedPath())
                                + ": /openapi.yaml lists them")));
        router.errorHandler(405, context -> wrongMethod(router, context));
        router.errorHandler(500, context -> refuse(context, problemFor(context.failure())));
    }

    /** Covers what is not HTTP at all, or too long to be read as such. */
    public static void malformed(HttpServerRequest request) {
        Throwable cause = request.decoderResult().cause();
        HttpProblem problem = new HttpProblem(400, "the request is not valid HTTP: escape spaces in the query as %20");
        if (cause instanceof TooLongHttpLineException) {
            problem =
                    new HttpProblem(414, "the query string is too long: send long lists with POST /v1/recommendations");
        } else if (cause instanceof TooLongHttpHeaderException) {
            problem = new HttpProblem(431, "the request's headers are too long");
        }
        ApiResponse.of(problem).writeTo(request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE));
        request.connection().close();
    }

    private static void wrongMethod(Router router, RoutingContext context) {
        String allowed = router.getRoutes().stream()
                .filter(route -> matches(route, context.normalizedPath()))
                .flatMap(route -> route.methods().stream())
                .map(String::valueOf)
                .sorted()
                .collect(Collectors.joining(", "));
        context.response().putHeader(HttpHeaders.ALLOW, allowed);
        refuse(context, new HttpProblem(405, "this route takes " + allowed));
    }

    private static boolean matches(Route route, String path) {
        return path.matches(route.getPath().replaceAll(":\\w+", "[^/]+") + "/?");
    }

    private static void refuse(RoutingContext context, HttpProblem problem) {
        ApiResponse.of(problem).writeTo(context.response());
    }
}
