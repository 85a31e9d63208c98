package dev.weft.http.exchange;

import dev.weft.http.api.HttpProblem;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A reply that is already bytes, so that an event loop has only to write it.
 *
 * @param warnings not yet part of the body, since more may be added
 */
public record ApiResponse(int status, String contentType, Buffer body, List<String> warnings) {
    public static final String JSON = "application/json";
    private static final String PROBLEM = "application/problem+json";

    /** Encoded once, and not for each reply. */
    private static final Map<CharSequence, CharSequence> ALWAYS = Map.of(
            HttpHeaders.createOptimized("Cache-Control"), HttpHeaders.createOptimized("no-store"),
            HttpHeaders.createOptimized("X-Content-Type-Options"), HttpHeaders.createOptimized("nosniff"),
            HttpHeaders.createOptimized("Cross-Origin-Resource-Policy"), HttpHeaders.createOptimized("same-origin"));

    public ApiResponse(int status, String contentType, Buffer body) {
        this(status, contentType, body, List.of());
    }

    public static ApiResponse ok(Object body) {
        return json(200, body);
    }

    public static ApiResponse json(int status, Object body) {
        return new ApiResponse(status, JSON, JsonCodec.write(body));
    }

    public static ApiResponse of(HttpProblem problem) {
        return new ApiResponse(problem.status(), PROBLEM, JsonCodec.write(problem.body()));
    }

    /** The refusal that stands for any failure. */
    public static ApiResponse ofFailure(Throwable failure) {
        return of(ErrorMapper.problemFor(failure));
    }

    public ApiResponse withWarnings(List<String> more) {
        return more.isEmpty()
                ? this
                : new ApiResponse(
                        status,
                        contentType,
                        body,
                        Stream.concat(warnings.stream(), more.stream()).toList());
    }

    /** The body as the client gets it. */
    public Buffer bodyWithWarnings() {
        return warnings.isEmpty() ? body : with("warnings", warnings).body();
    }

    /** This reply with one more field at its end, if it is JSON. Every JSON reply is an object that has fields. */
    ApiResponse with(String field, Object value) {
        if (!contentType.equals(JSON) && !contentType.equals(PROBLEM)) {
            return this;
        }
        Buffer added = JsonCodec.write(Map.of(field, value));
        Buffer joined = Buffer.buffer(body.length() + added.length())
                .appendBuffer(body, 0, body.length() - 1)
                .appendString(",")
                .appendBuffer(added, 1, added.length() - 1);
        return new ApiResponse(status, contentType, joined, warnings);
    }

    /** Completes once the bytes have left, or the client has. */
    public Future<Void> writeTo(HttpServerResponse response) {
        if (response.closed() || response.headWritten()) {
            return Future.succeededFuture();
        }
        response.setStatusCode(status).putHeader(HttpHeaders.CONTENT_TYPE, contentType);
        ALWAYS.forEach(response.headers()::add);
        if (status == 429 || status == 503) {
            response.putHeader(HttpHeaders.RETRY_AFTER, "1");
        } else if (status == 401) {
            response.putHeader("WWW-Authenticate", "Bearer");
        }
        return response.end(bodyWithWarnings());
    }
}
