package dev.weft.http.exchange;

import dev.weft.http.api.Backend;
import dev.weft.http.api.HttpProblem;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Runs a read on a node that holds its data. That is the owner of the user's partition, here or over HTTP. If the owner
 * says 503, cannot be reached or is slow, it is a node with a standby copy.
 */
public final class QueryRouter {
    /** After this long the standbys are asked too. The owner's answer still counts if it comes first. */
    private static final long HEDGE_MILLIS = 1_000;

    private final Vertx vertx;
    private final Backend backend;
    private final WorkerPool workers;
    private final PeerClient peers;
    private final ProcessMetrics metrics;

    /**
     * One read about one user.
     *
     * @param fromNode whether another node passed it on, in which case it is not passed on again
     * @param local computes the reply's body on a worker
     * @param remote has another node answer
     */
    public record UserRead(
            String user,
            boolean fromNode,
            Supplier<Object> local,
            Function<InetSocketAddress, Future<ApiResponse>> remote) {}

    public QueryRouter(Vertx vertx, Backend backend, WorkerPool workers, PeerClient peers, ProcessMetrics metrics) {
        this.vertx = vertx;
        this.backend = backend;
        this.workers = workers;
        this.peers = peers;
        this.metrics = metrics;
    }

    public <T> Future<T> here(Supplier<T> local) {
        return workers.run(local);
    }

    /** Has another node answer a POST. */
    public <T> Future<T> ask(InetSocketAddress node, String uri, Object body, Class<T> type) {
        return peers.post(node, uri, JsonCodec.write(body)).map(answer -> part(node, answer, type));
    }

    /** Answers with {@code local} on a node that holds the user, repeating the request there if that is another. */
    public Future<ApiResponse> atOwnerOf(String user, ApiRequest request, Supplier<Object> local) {
        UserRead read = new UserRead(user, request.fromNode(), local, node -> peers.get(node, request.uri()));
        // Finding the owner may block too. One turn on a worker does both, and hands back what the event loop is to do.
        Future<Supplier<Future<ApiResponse>>> nextStep = workers.run(() -> {
            Optional<InetSocketAddress> owner = otherOwnerOf(read);
            if (owner.isPresent()) {
                return () -> orStandby(read, read.remote().apply(owner.get()));
            }
            ApiResponse answer = answerHere(read);
            return () -> orStandby(read, Future.succeededFuture(answer));
        });
        return nextStep.compose(Supplier::get);
    }

    /** The other node to ask first, if any. One hop is enough unless the nodes' views of the group differ. May block. */
    public Optional<InetSocketAddress> otherOwnerOf(UserRead read) {
        Optional<InetSocketAddress> owner = backend.ownerOf(read.user());
        if (owner.isEmpty() || !read.fromNode()) {
            return owner;
        }
        if (!backend.canAnswer(read.user())) {
            throw HttpProblem.unavailable("this user's partition is moving between nodes");
        }
        return Optional.empty();
    }

    /** This node's reply or refusal, which says how old its data is unless that is current. May block. */
    public ApiResponse answerHere(UserRead read) {
        try {
            Optional<Duration> before = backend.staleness(read.user());
            ApiResponse answer = ApiResponse.ok(read.local().get());
            Optional<Duration> age = before.or(() -> backend.staleness(read.user()));
            if (age.isEmpty()) {
                return answer;
            }
            metrics.staleAnswer();
            return answer.with("staleSeconds", age.get().toMillis() / 1e3);
        } catch (RuntimeException e) {
            return ApiResponse.ofFailure(e);
        }
    }

    /** The owner's answer, or a standby's if the owner gives none in time. With neither, the owner's refusal. */
    public Future<ApiResponse> orStandby(UserRead read, Future<ApiResponse> fromOwner) {
        if (read.fromNode() || (fromOwner.succeeded() && isAnswer(fromOwner.result()))) {
            return fromOwner;
        }
        Future<ApiResponse> owners = fromOwner.otherwise(ApiResponse::ofFailure);
        Promise<ApiResponse> first = Promise.promise();
        Promise<Void> ownerInDoubt = Promise.promise();
        long timer = vertx.setTimer(HEDGE_MILLIS, late -> ownerInDoubt.tryComplete());
        owners.onSuccess(reply -> {
            vertx.cancelTimer(timer);
            if (isAnswer(reply)) {
                first.tryComplete(reply);
            } else {
                ownerInDoubt.tryComplete();
            }
        });
        ownerInDoubt
                .future()
                .compose(doubt -> fromStandby(read))
                .recover(none -> owners)
                .onSuccess(first::tryComplete);
        return first.future();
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

    /** Tries this node's copy, then each other one. Fails if none of them has an answer. */
    private Future<ApiResponse> fromStandby(UserRead read) {
        return workers.run(() -> backend.canAnswer(read.user())
                        ? answerHere(read)
                        : ApiResponse.of(HttpProblem.unavailable("this node has no current copy")))
                .compose(QueryRouter::ifServed)
                .recover(notHere -> workers.run(() -> backend.standbysOf(read.user()))
                        .compose(standbys -> {
                            Future<ApiResponse> answer = Future.failedFuture(notHere);
                            for (InetSocketAddress standby : standbys) {
                                answer = answer.recover(
                                        before -> read.remote().apply(standby).compose(QueryRouter::ifServed));
                            }
                            return answer;
                        }));
    }

    private static boolean isAnswer(ApiResponse reply) {
        return reply.status() != 503;
    }

    /** A standby's refusal is never passed on: the owner may yet answer, or knows the cause better. */
    private static Future<ApiResponse> ifServed(ApiResponse reply) {
        return reply.status() == 200
                ? Future.succeededFuture(reply)
                : Future.failedFuture("it answered " + reply.status());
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
