package dev.weft.http.access;

import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.MemoryBudget;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;

/** What a request for a guarded route passes, in order: its origin, its key, and only then the size of its body. */
public record AccessGuard(OriginCheck origin, ApiKeys keys, BodyReader bodies) {
    private static final Future<Buffer> NO_BODY = Future.succeededFuture(Buffer.buffer(0));

    public Future<ApiRequest> admit(RoutingContext context, AccessScope scope, MemoryBudget.Lease memory) {
        HttpServerRequest request = context.request();
        origin.require(request);
        boolean fromNode = keys.require(scope, request.getHeader(HttpHeaders.AUTHORIZATION))
                .contains(AccessScope.NODE);
        Future<Buffer> body = request.method().equals(HttpMethod.POST) ? bodies.read(request, memory) : NO_BODY;
        return body.map(whole -> ApiRequest.of(context, whole, fromNode, memory));
    }
}
