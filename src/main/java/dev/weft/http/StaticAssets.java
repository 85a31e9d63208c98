package dev.weft.http;

import dev.weft.event.Text;
import dev.weft.http.api.HttpProblem;
import dev.weft.http.exchange.ApiResponse;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the console and the schemas from the jar. They are small enough to read on an event loop. */
final class StaticAssets {
    /** No inline script or style, nothing from another origin, no framing, and no way to turn a string into markup. */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'";

    private static final Pattern SERVED = Pattern.compile("(?:console|/schemas)/[a-z][a-z.-]*\\.([a-z]+)");
    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "svg", "image/svg+xml",
            "json", "application/schema+json",
            "yaml", "application/yaml");

    private StaticAssets() {}

    static Future<ApiResponse> serve(RoutingContext context, String resource) {
        Matcher name = SERVED.matcher(resource);
        String type = name.matches() ? TYPES.get(name.group(1)) : null;
        try (InputStream file = type == null ? null : StaticAssets.class.getResourceAsStream(resource)) {
            if (type == null || file == null) {
                throw HttpProblem.notFound("there is no file " + Text.quote(resource));
            }
            context.response().putHeader("Content-Security-Policy", POLICY).putHeader("Referrer-Policy", "no-referrer");
            return Future.succeededFuture(new ApiResponse(200, type, Buffer.buffer(file.readAllBytes())));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
