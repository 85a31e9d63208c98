package dev.weft.http.access;

import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;

/** What a request for a guarded route passes, in order: its origin, its key, and only then the size of its body. */
public record AccessGuard(OriginCheck origin, ApiKeys keys, BodyReader bodies) {
    public Future<ApiResponse> admit(RoutingContext context, AccessScope scope, Endpoint endpoint) {
        HttpServerRequest request = context.request();
        origin.require(request);
        boolean fromNode = keys.require(scope, request.getHeader(HttpHeaders.AUTHORIZATION))
                .contains(AccessScope.NODE);
        if (request.method().equals(HttpMethod.POST)) {
            return bodies.read(request, body -> endpoint.answer(ApiRequest.of(context, body, fromNode)));
        }
        return endpoint.answer(ApiRequest.of(context, Buffer.buffer(), fromNode));
    }
}
