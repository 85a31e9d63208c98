package dev.weft.http.access;

import dev.weft.http.api.HttpProblem;
import dev.weft.http.exchange.ApiResponse;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * Reads request bodies, within a limit for each and a budget for all those in hand. Vert.x's own handler has no such
 * budget, and would parse as a form whatever {@code curl -d} sends.
 */
public final class BodyReader {
    private static final int FULL_BODIES_IN_HAND = 4;

    private final long limit;
    private final AtomicLong inHand = new AtomicLong();

    public BodyReader(long limit) {
        this.limit = limit;
    }

    /** Gives the whole body to {@code use}, and counts it against the budget until that has finished. */
    Future<ApiResponse> read(HttpServerRequest request, Function<Buffer, Future<ApiResponse>> use) {
        String declared = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        if (declared != null && Long.parseLong(declared) > limit) {
            throw tooLarge();
        }
        if (request.headers().contains(HttpHeaders.EXPECT, HttpHeaders.CONTINUE, true)) {
            request.response().writeContinue();
        }
        Buffer body = Buffer.buffer();
        Promise<Buffer> whole = Promise.promise();
        request.handler(chunk -> append(chunk, body, whole))
                .endHandler(end -> whole.tryComplete(body))
                .exceptionHandler(cause -> whole.tryFail(new HttpProblem(400, "the request's body was cut short")))
                .resume();
        return whole.future().compose(use).onComplete(done -> inHand.addAndGet(-body.length()));
    }

    /** After a refusal the rest is read and dropped, so that a client still sending gets to see the answer. */
    private void append(Buffer chunk, Buffer body, Promise<Buffer> whole) {
        if (whole.future().isComplete()) {
            return;
        }
        body.appendBuffer(chunk);
        long all = inHand.addAndGet(chunk.length());
        if (body.length() > limit) {
            whole.fail(tooLarge());
        } else if (all > FULL_BODIES_IN_HAND * limit) {
            whole.fail(new HttpProblem(429, "too many large requests are under way: slow down and try again"));
        }
    }

    private HttpProblem tooLarge() {
        return new HttpProblem(
                413,
                "the body is over " + limit + " bytes (limits.body): split it, or use `weft send` for a large file");
    }
}
