package dev.weft.http.exchange;

import io.vertx.core.Future;
import java.util.Set;

/** One route's work. It is called on an event loop, so whatever may block goes to {@link WorkerPool}. */
public interface Endpoint {
    /** Refuses by throwing a {@link dev.weft.http.api.HttpProblem}, or by failing with one. */
    Future<ApiResponse> answer(ApiRequest request);

    /** The query parameters that it reads. {@link ParameterCheck} deals with any others. */
    default Set<String> parameters() {
        return Set.of();
    }
}
