package dev.weft.http.access;

import dev.weft.http.api.HttpProblem;
import dev.weft.http.api.HttpSettings;
import dev.weft.http.exchange.MemoryBudget;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.concurrent.TimeUnit;

/**
 * Reads request bodies, each within a size and a deadline, and all within the {@link MemoryBudget}. Vert.x's own handler
 * has neither deadline nor budget, and would parse as a form whatever {@code curl -d} sends.
 */
public record BodyReader(Vertx vertx, HttpSettings.Limits limits) {
    /** Each byte puts the deadline off by its time at this rate, so a trickle cannot hold memory as a stall would. */
    private static final long SLOWEST_BYTES_PER_SECOND = 4 << 10;

    Future<Buffer> read(HttpServerRequest request, MemoryBudget.Lease memory) {
        String declared = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        if (declared != null && Long.parseLong(declared) > limits.bodyBytes()) {
            throw tooLarge();
        }
        if (request.headers().contains(HttpHeaders.EXPECT, HttpHeaders.CONTINUE, true)) {
            request.response().writeContinue();
        }
        return new Transfer(memory).start(request);
    }

    private HttpProblem tooLarge() {
        return new HttpProblem(
                413,
                "the body is over " + limits.bodyBytes()
                        + " bytes (limits.body): split it, or use `weft send` for a large file");
    }

    /** One body on its way in. Only its connection's event loop touches it. */
    private final class Transfer {
        private final MemoryBudget.Lease memory;
        private final Promise<Buffer> whole = Promise.promise();
        private final Buffer body = Buffer.buffer();
        private long deadline = System.nanoTime() + limits.bodyTimeout().toNanos();
        private long timer;

        Transfer(MemoryBudget.Lease memory) {
            this.memory = memory;
        }

        Future<Buffer> start(HttpServerRequest request) {
            watchDeadline();
            request.handler(this::append)
                    .endHandler(end -> whole.tryComplete(body))
                    .exceptionHandler(cause -> whole.tryFail(new HttpProblem(400, "the request's body was cut short")))
                    .resume();
            return whole.future().andThen(done -> {
                vertx.cancelTimer(timer);
                if (!request.isEnded()) {
                    // The rest is read and dropped, so that a client still sending gets to see the refusal.
                    request.handler(null).endHandler(null).exceptionHandler(null);
                }
            });
        }

        private void append(Buffer chunk) {
            try {
                if (body.length() + (long) chunk.length() > limits.bodyBytes()) {
                    throw tooLarge();
                }
                memory.takeForBody(chunk.length());
                body.appendBuffer(chunk);
                long now = System.nanoTime();
                long earned = TimeUnit.SECONDS.toNanos(chunk.length()) / SLOWEST_BYTES_PER_SECOND;
                deadline = now
                        + Math.min(deadline - now + earned, limits.bodyTimeout().toNanos());
            } catch (HttpProblem refusal) {
                whole.tryFail(refusal);
            }
        }

        private void watchDeadline() {
            long millisLeft = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime());
            if (millisLeft > 0) {
                timer = vertx.setTimer(millisLeft, fired -> watchDeadline());
            } else {
                whole.tryFail(new HttpProblem(
                        408,
                        "the body stalled or came too slowly, after " + body.length()
                                + " bytes (limits.body-timeout): nothing was taken from it, so send it again"));
            }
        }
    }
}
