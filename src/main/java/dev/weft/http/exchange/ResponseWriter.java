package dev.weft.http.exchange;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.impl.ConnectionBase;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/**
 * Sends replies. A large one is gzipped if the client accepts that, and must be taken within a deadline. Vert.x's own
 * compression would run on the event loop, where the reply to one large batch holds up every other.
 *
 * @param timeout how long a client may take over a large reply, beyond what its size needs
 */
public record ResponseWriter(Vertx vertx, Duration timeout) {
    /** Smaller replies, such as a default list, fit a few packets and would only get slower. */
    private static final int LARGE_BYTES = 4 << 10;

    private static final int SLOWEST_BYTES_PER_MILLI = 32;

    /** However large a reply is, it holds memory for no more than this many timeouts. */
    private static final int MOST_TIMEOUTS = 10;

    /** An entry of {@code Accept-Encoding} for gzip, unless its weight is zero. */
    private static final Pattern GZIP = Pattern.compile("(?i)(?:^|,)\\s*+gzip\\s*+(?:;\\s*+q=(?:1|0\\.0*+[1-9])|,|$)");

    /** Completes once the reply no longer takes memory. */
    public Future<Void> send(HttpServerRequest request, ApiResponse reply) {
        if (reply.status() == 408) {
            request.response().putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
            return reply.writeTo(request.response())
                    .andThen(sent -> request.connection().close());
        }
        if (reply.body().length() < LARGE_BYTES) {
            return reply.writeTo(request.response());
        }
        request.response().putHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT_ENCODING);
        String accepted = request.getHeader(HttpHeaders.ACCEPT_ENCODING);
        if (accepted == null || !GZIP.matcher(accepted).find()) {
            return sendLarge(request, reply);
        }
        boolean ordered = false;
        return vertx.executeBlocking(() -> gzip(reply.bodyWithWarnings()), ordered)
                .compose(packed -> {
                    request.response().putHeader(HttpHeaders.CONTENT_ENCODING, "gzip");
                    return sendLarge(request, new ApiResponse(reply.status(), reply.contentType(), packed));
                });
    }

    private Future<Void> sendLarge(HttpServerRequest request, ApiResponse reply) {
        long millis = Math.min(
                timeout.toMillis() + reply.body().length() / SLOWEST_BYTES_PER_MILLI,
                MOST_TIMEOUTS * timeout.toMillis());
        long timer = vertx.setTimer(millis, late -> abort(request));
        return reply.writeTo(request.response()).andThen(sent -> vertx.cancelTimer(timer));
    }

    /** Vert.x's public ways to close a connection all wait for the very bytes that the client is not reading. */
    @SuppressWarnings("FutureReturnValueIgnored") // The reply's own future fails with the connection.
    private static void abort(HttpServerRequest request) {
        ((ConnectionBase) request.connection()).channelHandlerContext().close();
    }

    private static Buffer gzip(Buffer body) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(packed, LARGE_BYTES)) {
            new BufferStream(body).transferTo(gzip);
        }
        return Buffer.buffer(packed.toByteArray());
    }
}
