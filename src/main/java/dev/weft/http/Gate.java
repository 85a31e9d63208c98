package dev.weft.http;

import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;

/** What a request for a guarded route passes, in order: its origin, its key, and only then the size of its body. */
record Gate(SameOrigin origin, Keys keys, Bodies bodies) {
    Future<Answer> admit(RoutingContext context, Scope scope, Endpoint endpoint) {
        HttpServerRequest request = context.request();
        origin.require(request);
        boolean fromNode = keys.require(scope, request.getHeader(HttpHeaders.AUTHORIZATION))
                .contains(Scope.NODE);
        if (request.method().equals(HttpMethod.POST)) {
            return bodies.read(request, body -> endpoint.answer(Call.of(context, body, fromNode)));
        }
        return endpoint.answer(Call.of(context, Buffer.buffer(), fromNode));
    }
}
