package dev.weft.http.data;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.http.api.Backend;
import dev.weft.http.api.HttpProblem;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.ErrorMapper;
import dev.weft.http.exchange.JsonCodec;
import dev.weft.http.exchange.QueryParser;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.http.exchange.RequestFields;
import dev.weft.rank.query.Query;
import io.vertx.core.Future;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * {@code POST /v1/recommendations}: many queries, with a result or an error for each, in order.
 *
 * <p>They are answered a slice at a time, each slice taking a new turn in the workers' queue, so that a large batch
 * holds up neither single queries nor a forwarding node's patience. Each other node gets one call for its share of a
 * slice.
 */
public record BatchEndpoint(Backend backend, QueryRouter router, QueryParser queries) implements Endpoint {
    private static final int SLICE = 32;

    /** The most suggestions that one batch may ask for, which bounds the size of its reply. */
    private static final int MAX_ITEMS = 200_000;

    private record Reply(List<Object> results) {}

    /** A slice's results so far, and the places in it that other nodes must fill. */
    private record Pending(List<Object> results, Map<InetSocketAddress, List<Integer>> elsewhere) {}

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        return router.here(() -> entries(request)).compose(entries -> {
            List<Object> results = new ArrayList<>();
            Future<?> done = Future.succeededFuture();
            for (int from = 0; from < entries.size(); from += SLICE) {
                List<JsonNode> slice = entries.subList(from, Math.min(from + SLICE, entries.size()));
                done = done.compose(before -> answerSlice(slice, request)).map(results::addAll);
            }
            return done.compose(all -> router.here(() -> ApiResponse.ok(new Reply(results))));
        });
    }

    private List<JsonNode> entries(ApiRequest request) {
        JsonNode list = JsonCodec.parse(request.body()).path("queries");
        if (!list.isArray()) {
            throw HttpProblem.badField("queries", "the body must be {\"queries\": [{\"user\": ...}, ...]}");
        }
        int most = queries.limits().queriesPerRequest();
        if (list.size() > most) {
            throw new HttpProblem(413, "a batch takes at most " + most + " queries (limits.queries-per-request)");
        }
        long items = list.valueStream()
                .mapToLong(entry -> Math.max(
                        0, Math.min(entry.path("k").asInt(), queries.limits().k())))
                .sum();
        if (items > MAX_ITEMS) {
            throw new HttpProblem(413, "the k of a batch's queries may add up to " + MAX_ITEMS + ": split it");
        }
        return list.valueStream().toList();
    }

    private Future<List<Object>> answerSlice(List<JsonNode> slice, ApiRequest request) {
        return router.here(() -> answerOwn(slice, request)).compose(pending -> {
            List<Future<?>> calls = new ArrayList<>();
            pending.elsewhere().forEach((node, places) -> calls.add(forward(node, slice, places, pending.results())));
            return Future.all(calls).map(pending.results());
        });
    }

    private Pending answerOwn(List<JsonNode> slice, ApiRequest request) {
        Pending pending = new Pending(new ArrayList<>(slice), new HashMap<>());
        for (int at = 0; at < slice.size(); at++) {
            try {
                Query query = queries.read(RequestFields.ofJson(slice.get(at)));
                Optional<InetSocketAddress> owner = router.otherOwnerOf(query.user(), request);
                if (owner.isPresent()) {
                    pending.elsewhere()
                            .computeIfAbsent(owner.get(), node -> new ArrayList<>())
                            .add(at);
                } else {
                    pending.results().set(at, backend.recommend(query));
                }
            } catch (RuntimeException e) {
                pending.results().set(at, error(e));
            }
        }
        return pending;
    }

    private Future<?> forward(
            InetSocketAddress node, List<JsonNode> slice, List<Integer> places, List<Object> results) {
        Object body = Map.of("queries", places.stream().map(slice::get).toList());
        return router.ask(node, "/v1/recommendations", body, Reply.class)
                .map(Reply::results)
                .otherwise(failure -> Collections.nCopies(places.size(), error(failure)))
                .andThen(theirs -> {
                    for (int i = 0; i < places.size(); i++) {
                        results.set(places.get(i), theirs.result().get(i));
                    }
                });
    }

    private static Object error(Throwable failure) {
        return Map.of("error", ErrorMapper.problemFor(failure).body());
    }
}
