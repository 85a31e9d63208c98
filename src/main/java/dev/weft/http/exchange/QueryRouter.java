package dev.weft.http.exchange;

import dev.weft.http.api.Backend;
import dev.weft.http.api.HttpProblem;
import io.vertx.core.Future;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Runs a read on the node that holds its data: this one's workers, or another node over HTTP. */
public final class QueryRouter {
    private final Backend backend;
    private final WorkerPool workers;
    private final PeerClient peers;

    public QueryRouter(Backend backend, WorkerPool workers, PeerClient peers) {
        this.backend = backend;
        this.workers = workers;
        this.peers = peers;
    }

    public <T> Future<T> here(Supplier<T> local) {
        return workers.run(local);
    }

    /** Has another node answer a POST. */
    public <T> Future<T> ask(InetSocketAddress node, String uri, Object body, Class<T> type) {
        return peers.post(node, uri, JsonCodec.write(body)).map(answer -> part(node, answer, type));
    }

    /** Answers with {@code local} if this node holds the user's partition, and otherwise repeats the call there. */
    public Future<ApiResponse> atOwnerOf(String user, ApiRequest request, Supplier<Object> local) {
        // Finding the owner may block too. One turn on a worker does both, and hands back what the event loop is to do.
        Future<Supplier<Future<ApiResponse>>> nextStep = workers.run(() -> {
            Optional<InetSocketAddress> owner = otherOwnerOf(user, request);
            if (owner.isPresent()) {
                return () -> peers.get(owner.get(), request.uri());
            }
            ApiResponse answer = ApiResponse.ok(local.get());
            return () -> Future.succeededFuture(answer);
        });
        return nextStep.compose(Supplier::get);
    }

    /** The other node that holds this user, if any. One hop is enough unless the nodes' views of the group differ. */
    public Optional<InetSocketAddress> otherOwnerOf(String user, ApiRequest request) {
        Optional<InetSocketAddress> owner = backend.ownerOf(user);
        if (owner.isPresent() && request.fromNode()) {
            throw HttpProblem.unavailable("this user's partition is moving between nodes");
        }
        return owner;
    }

    /** This node's part of a result, then that of every other node that answers {@code uri}. */
    public <T> Future<List<T>> gather(Supplier<T> local, String uri, Class<T> type) {
        return workers.run(backend::peers).compose(others -> {
            Future<T> own = workers.run(local);
            List<Future<T>> theirs = others.stream()
                    .map(node -> peers.get(node, uri).map(answer -> part(node, answer, type)))
                    .toList();
            return Future.join(theirs).transform(settled -> own.map(first -> answered(first, theirs)));
        });
    }

    private static <T> T part(InetSocketAddress node, ApiResponse answer, Class<T> type) {
        if (answer.status() != 200) {
            throw PeerClient.unreachable(node, "answered " + answer.status());
        }
        return JsonCodec.read(answer.body(), type);
    }

    private static <T> List<T> answered(T first, List<Future<T>> others) {
        List<T> parts = new ArrayList<>();
        parts.add(first);
        others.stream().filter(Future::succeeded).forEach(other -> parts.add(other.result()));
        return parts;
    }
}
