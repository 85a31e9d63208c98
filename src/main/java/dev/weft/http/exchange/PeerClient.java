package dev.weft.http.exchange;

import dev.weft.http.api.HttpProblem;
import dev.weft.http.api.HttpSettings;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.dns.AddressResolverOptions;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.internal.resolver.NameResolver;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.SocketAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;

/** Calls to the cluster's other nodes, under the node key. Any failure to get an answer becomes a 503. */
public final class PeerClient {
    /** A paused node accepts connections and never answers, so silence has to end a call. */
    private static final int PATIENCE_MILLIS = 5_000;

    private static final int CONNECTIONS_PER_PEER = 64;

    /** A restarted pod keeps its name and gets a new address, whatever lifetime DNS had promised for the old one. */
    private static final int ADDRESS_SECONDS = 2;

    private final NameResolver names;
    private final HttpClient client;
    private final String authorization;

    public PeerClient(Vertx vertx, HttpSettings settings, String nodeKey) {
        HttpClientOptions options = new HttpClientOptions().setConnectTimeout(PATIENCE_MILLIS);
        settings.tls()
                .ifPresent(tls -> options.setSsl(true)
                        .setTrustOptions(new PemTrustOptions().addCertValue(PemFiles.read(tls.trust()))));
        PoolOptions pool = new PoolOptions()
                .setHttp1MaxSize(CONNECTIONS_PER_PEER)
                .setMaxWaitQueueSize(settings.limits().queuedQueries());
        names = ((VertxInternal) vertx).nameResolver();
        client = vertx.createHttpClient(options, pool);
        authorization = "Bearer " + nodeKey;
    }

    /** How the {@link Vertx} that is given to a client must resolve names. */
    public static AddressResolverOptions resolverOptions() {
        return new AddressResolverOptions()
                .setCacheMaxTimeToLive(ADDRESS_SECONDS)
                .setHostsRefreshPeriod(ADDRESS_SECONDS)
                .setHostsRefreshPeriodUnit(TimeUnit.SECONDS);
    }

    Future<ApiResponse> get(InetSocketAddress node, String uri) {
        return send(node, HttpMethod.GET, uri, Buffer.buffer());
    }

    Future<ApiResponse> post(InetSocketAddress node, String uri, Buffer body) {
        return send(node, HttpMethod.POST, uri, body);
    }

    private Future<ApiResponse> send(InetSocketAddress node, HttpMethod method, String uri, Buffer body) {
        RequestOptions options = new RequestOptions()
                .setMethod(method)
                .setHost(node.getHostString())
                .setPort(node.getPort())
                .setURI(uri)
                .setConnectTimeout(PATIENCE_MILLIS)
                .setIdleTimeout(PATIENCE_MILLIS)
                .putHeader(HttpHeaders.AUTHORIZATION, authorization);
        // Left to itself, Vert.x's client keeps a name's first address for as long as it is asked for that name.
        return names.resolve(node.getHostString())
                .map(address -> SocketAddress.inetSocketAddress(node.getPort(), address.getHostAddress()))
                .compose(server -> client.request(options.setServer(server)))
                .compose(request -> request.send(body).compose(PeerClient::read))
                .recover(cause -> Future.failedFuture(unreachable(node, "did not answer: " + cause.getMessage())))
                .map(answer -> {
                    if (answer.status() == 401 || answer.status() == 403) {
                        throw unreachable(node, "refused this one: give all nodes the same access.node-key");
                    }
                    return answer;
                });
    }

    private static Future<ApiResponse> read(HttpClientResponse response) {
        String type = String.valueOf(response.getHeader(HttpHeaders.CONTENT_TYPE));
        // The request's idle timeout ends with the reply's headers.
        return response.body()
                .timeout(PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
                .onFailure(stalled -> response.request().connection().close())
                .map(body -> new ApiResponse(response.statusCode(), type, body));
    }

    static HttpProblem unreachable(InetSocketAddress node, String what) {
        return HttpProblem.unavailable("the node at " + node.getHostString() + ":" + node.getPort() + " " + what);
    }
}
