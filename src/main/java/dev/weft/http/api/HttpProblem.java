package dev.weft.http.api;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.LinkedHashMap;
import java.util.Map;

/** A refusal that reaches the client as RFC 9457 problem JSON. Its message is the {@code detail}. */
public final class HttpProblem extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final transient Map<String, Object> extensions;

    public HttpProblem(int status, String detail) {
        this(status, detail, Map.of());
    }

    public HttpProblem(int status, String detail, Map<String, Object> extensions) {
        // Refusals come in floods under overload, and nobody reads their stack.
        super(detail, null, false, false);
        this.status = status;
        this.extensions = extensions;
    }

    /** 400: the request's {@code field} is wrong, and {@code detail} names it. */
    public static HttpProblem badField(String field, String detail) {
        return new HttpProblem(400, detail, Map.of("field", field));
    }

    /** 404: the request names something that does not exist. */
    public static HttpProblem notFound(String detail) {
        return new HttpProblem(404, detail);
    }

    /** 409: the request is well formed, but the state of the service forbids it. */
    public static HttpProblem conflict(String detail) {
        return new HttpProblem(409, detail);
    }

    /** 503 with {@code Retry-After}: no right answer can be given just now. */
    public static HttpProblem unavailable(String detail) {
        return new HttpProblem(503, detail);
    }

    public int status() {
        return status;
    }

    public Map<String, Object> body() {
        Map<String, Object> body = new LinkedHashMap<>();
        body.put("type", "about:blank");
        body.put("title", HttpResponseStatus.valueOf(status).reasonPhrase());
        body.put("status", status);
        body.put("detail", String.valueOf(getMessage()));
        body.putAll(extensions);
        return body;
    }
}
