package dev.weft.http;

import io.vertx.core.Future;

/** One route's work. It is called on an event loop, so whatever may block goes to {@link Workers}. */
interface Endpoint {
    /** Refuses by throwing a {@link Problem}, or by failing with one. */
    Future<Answer> answer(Call call);
}
