package dev.weft.http.exchange;

import dev.weft.http.api.HttpProblem;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.util.Map;

/** A reply that is already bytes, so that an event loop has only to write it. */
public record ApiResponse(int status, String contentType, Buffer body) {
    private static final Map<String, String> ALWAYS = Map.of(
            "Cache-Control", "no-store",
            "X-Content-Type-Options", "nosniff",
            "Cross-Origin-Resource-Policy", "same-origin");

    public static ApiResponse ok(Object body) {
        return json(200, body);
    }

    public static ApiResponse json(int status, Object body) {
        return new ApiResponse(status, "application/json", JsonCodec.write(body));
    }

    public static ApiResponse of(HttpProblem problem) {
        return new ApiResponse(problem.status(), "application/problem+json", JsonCodec.write(problem.body()));
    }

    public void writeTo(HttpServerResponse response) {
        if (response.closed() || response.headWritten()) {
            return;
        }
        response.setStatusCode(status).putHeader(HttpHeaders.CONTENT_TYPE, contentType);
        response.headers().addAll(ALWAYS);
        if (status == 429 || status == 503) {
            response.putHeader(HttpHeaders.RETRY_AFTER, "1");
        } else if (status == 401) {
            response.putHeader("WWW-Authenticate", "Bearer");
        }
        response.end(body);
    }
}
