package dev.weft.http.data;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.http.api.Backend;
import dev.weft.http.api.HttpProblem;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.JsonCodec;
import dev.weft.http.exchange.ParameterCheck;
import dev.weft.http.exchange.QueryParser;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.http.exchange.QueryRouter.UserRead;
import dev.weft.http.exchange.RequestFields;
import dev.weft.rank.query.Query;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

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

    /** A reply is held as it grows, and again when it is sent. */
    private static final int REPLY_COPIES = 2;

    private record PeerReply(List<JsonNode> results) {}

    /** The entries of a slice that one other node is to answer. */
    private record Share(List<JsonNode> entries, Promise<List<ApiResponse>> results) {
        Future<ApiResponse> add(JsonNode entry) {
            int place = entries.size();
            entries.add(entry);
            return results.future().map(all -> all.get(place));
        }
    }

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        return router.here(() -> checked(JsonCodec.parse(request))).compose(body -> {
            List<JsonNode> entries = body.get("queries").valueStream().toList();
            Buffer reply = Buffer.buffer("{\"results\":[");
            Future<?> done = Future.succeededFuture();
            for (int from = 0; from < entries.size(); from += SLICE) {
                List<JsonNode> slice = entries.subList(from, Math.min(from + SLICE, entries.size()));
                done = done.compose(before -> answerSlice(slice, request))
                        .map(results -> append(results, reply, request));
            }
            return done.map(all -> new ApiResponse(200, ApiResponse.JSON, reply.appendString("]}"))
                    .withWarnings(warnings(body, Set.of("queries"))));
        });
    }

    private JsonNode checked(JsonNode body) {
        JsonNode list = body.path("queries");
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
        return body;
    }

    private Future<List<ApiResponse>> answerSlice(List<JsonNode> slice, ApiRequest request) {
        Map<InetSocketAddress, Share> shares = new HashMap<>();
        return router.here(() -> slice.stream()
                        .map(entry -> begin(entry, request, shares))
                        .toList())
                .compose(steps -> {
                    List<Future<ApiResponse>> results = steps.stream()
                            .map(step -> step.get().otherwise(ApiResponse::ofFailure))
                            .toList();
                    shares.forEach((node, share) -> ask(node, share.entries()).onComplete(share.results()));
                    return Future.all(results).map(all -> all.<ApiResponse>list());
                });
    }

    /** On a worker, answers the entry or adds it to its owner's share. Returns what the event loop is to do next. */
    private Supplier<Future<ApiResponse>> begin(
            JsonNode entry, ApiRequest request, Map<InetSocketAddress, Share> shares) {
        List<String> warnings = request.fromNode() ? List.of() : warnings(entry, QueryParser.NAMES);
        try {
            Query query = queries.read(RequestFields.ofJson(entry, QueryParser.NAMES));
            UserRead read = new UserRead(
                    query.user(),
                    request.fromNode(),
                    () -> backend.recommend(query),
                    node -> ask(node, List.of(entry)).map(results -> results.get(0)));
            Future<ApiResponse> fromOwner = router.otherOwnerOf(read)
                    .map(owner -> shares.computeIfAbsent(owner, node -> new Share(new ArrayList<>(), Promise.promise()))
                            .add(entry))
                    .orElseGet(() -> Future.succeededFuture(router.answerHere(read)));
            return () -> router.orStandby(read, fromOwner).map(result -> result.withWarnings(warnings));
        } catch (RuntimeException e) {
            ApiResponse refusal = ApiResponse.ofFailure(e).withWarnings(warnings);
            return () -> Future.succeededFuture(refusal);
        }
    }

    private Future<List<ApiResponse>> ask(InetSocketAddress node, List<JsonNode> entries) {
        return router.ask(node, "/v1/recommendations", Map.of("queries", entries), PeerReply.class)
                .map(reply -> reply.results().stream()
                        .map(result -> result.has("error")
                                ? ApiResponse.json(result.at("/error/status").asInt(), result.get("error"))
                                : ApiResponse.ok(result))
                        .toList());
    }

    private static List<String> warnings(JsonNode object, Set<String> known) {
        return ParameterCheck.warnings(
                object.propertyStream().map(Map.Entry::getKey).toList(), known);
    }

    private static Buffer append(List<ApiResponse> results, Buffer reply, ApiRequest request) {
        for (ApiResponse result : results) {
            Buffer body = result.bodyWithWarnings();
            request.memory().take((long) REPLY_COPIES * body.length());
            if (reply.getByte(reply.length() - 1) != '[') {
                reply.appendString(",");
            }
            if (result.status() == 200) {
                reply.appendBuffer(body);
            } else {
                reply.appendString("{\"error\":").appendBuffer(body).appendString("}");
            }
        }
        return reply;
    }
}
