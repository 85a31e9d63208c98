package dev.weft.http;

import dev.weft.http.access.AccessGuard;
import dev.weft.http.access.ApiKeys;
import dev.weft.http.access.BodyReader;
import dev.weft.http.access.OriginCheck;
import dev.weft.http.api.Backend;
import dev.weft.http.api.HttpSettings;
import dev.weft.http.exchange.ErrorMapper;
import dev.weft.http.exchange.MemoryBudget;
import dev.weft.http.exchange.PeerClient;
import dev.weft.http.exchange.PemFiles;
import dev.weft.http.exchange.ProcessMetrics;
import dev.weft.http.exchange.QueryRouter;
import dev.weft.http.exchange.UploadReader;
import dev.weft.http.exchange.WorkerPool;
import io.vertx.core.Deployable;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;

/**
 * A node's HTTP server. It starts in two steps: {@link #bind} takes the port before anything slow has begun and answers
 * 503 until {@link #serve} gives it a backend.
 */
public final class ApiServer implements AutoCloseable {
    /** A write spends its time waiting for Kafka, which batches those that wait together. */
    private static final int WRITE_THREADS = 128;

    private static final int CORES = Runtime.getRuntime().availableProcessors();
    private static final int EVENT_LOOPS = Math.max(1, CORES / 4);

    private static final int MAX_URI_BYTES = 64 << 10;
    private static final int IDLE_SECONDS = 300;
    private static final Duration DRAIN = Duration.ofSeconds(10);

    private final HttpSettings settings;
    private final String advertisedHost;
    private final Vertx vertx;
    private final List<HttpServer> listeners = new CopyOnWriteArrayList<>();
    private final WorkerPool queries;
    private final WorkerPool writes;
    private final MemoryBudget memory;
    private final UploadReader uploads;
    private final ProcessMetrics metrics;
    private volatile Router router;

    private ApiServer(HttpSettings settings, String advertisedHost) {
        this.settings = settings;
        this.advertisedHost = advertisedHost;
        vertx = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(EVENT_LOOPS)
                .setAddressResolverOptions(PeerClient.resolverOptions())
                .setFileSystemOptions(new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false)));
        int queued = settings.limits().queuedQueries();
        queries = new WorkerPool(vertx, "queries", Math.max(2, CORES), queued);
        writes = new WorkerPool(vertx, "writes", WRITE_THREADS, queued);
        memory = new MemoryBudget(settings.limits());
        uploads = new UploadReader(vertx, settings.limits(), memory);
        metrics = new ProcessMetrics(queries, memory);
        router = routeTable().whileStarting();
    }

    /**
     * Starts to listen.
     *
     * @throws IOException with a line that says what to do, if the port, the host or the TLS files cannot be used
     */
    public static ApiServer bind(HttpSettings settings) throws IOException, InterruptedException {
        ApiServer server = new ApiServer(settings, advertisedHost(settings));
        try {
            server.listen().toCompletionStage().toCompletableFuture().get();
            return server;
        } catch (ExecutionException e) {
            server.close();
            throw new IOException(advice(settings, e), e);
        }
    }

    /** How other nodes reach this one: what {@link Backend#ownerOf} and {@link Backend#peers} give on those nodes. */
    public InetSocketAddress address() {
        return InetSocketAddress.createUnresolved(
                advertisedHost, listeners.get(0).actualPort());
    }

    /** The address for people, with no slash at its end. */
    public String url() {
        String host = advertisedHost.contains(":") ? "[" + advertisedHost + "]" : advertisedHost;
        return (settings.tls().isPresent() ? "https://" : "http://") + host + ":"
                + address().getPort();
    }

    /**
     * Starts to answer from the backend.
     *
     * @param nodeKey the secret that all the cluster's nodes share
     */
    public void serve(Backend backend, String nodeKey) {
        AccessGuard guard = new AccessGuard(
                new OriginCheck(settings, advertisedHost),
                new ApiKeys(settings.access(), nodeKey),
                new BodyReader(vertx, settings.limits()));
        QueryRouter reads = new QueryRouter(vertx, backend, queries, new PeerClient(vertx, settings, nodeKey), metrics);
        router = routeTable().serving(guard, backend, reads, uploads, writes);
    }

    /** Takes no new requests, gives those under way some seconds to finish, and stops. */
    @Override
    public void close() {
        try {
            Future.join(listeners.stream().map(server -> server.shutdown(DRAIN)).toList())
                    .await();
        } finally {
            queries.close();
            uploads.close();
            writes.close();
            vertx.close().await();
            metrics.close();
        }
    }

    private RouteTable routeTable() {
        return new RouteTable(vertx, settings.limits(), memory, metrics);
    }

    /** Each deployment gets an event loop of its own, and Vert.x deals the port's connections among them. */
    private Future<?> listen() {
        SocketAddress address = settings.port() == 0
                ? SocketAddress.sharedRandomPort(1, settings.host())
                : SocketAddress.inetSocketAddress(settings.port(), settings.host());
        Deployable listener = context -> vertx.createHttpServer(options())
                .requestHandler(request -> router.handle(request))
                .invalidRequestHandler(ErrorMapper::malformed)
                .listen(address)
                .onSuccess(listeners::add);
        return vertx.deployVerticle(() -> listener, new DeploymentOptions().setInstances(EVENT_LOOPS));
    }

    private HttpServerOptions options() {
        HttpServerOptions options = new HttpServerOptions()
                .setMaxInitialLineLength(MAX_URI_BYTES)
                .setHttp2ClearTextEnabled(false)
                .setIdleTimeout(IDLE_SECONDS);
        settings.tls()
                .ifPresent(tls -> options.setSsl(true)
                        .setKeyCertOptions(new PemKeyCertOptions()
                                .setCertValue(PemFiles.read(tls.certificate()))
                                .setKeyValue(PemFiles.read(tls.key()))));
        return options;
    }

    private static String advertisedHost(HttpSettings settings) throws IOException {
        if (settings.advertisedHost().isPresent()) {
            return settings.advertisedHost().get();
        }
        try {
            boolean everyAddress = InetAddress.getByName(settings.host()).isAnyLocalAddress();
            return everyAddress ? InetAddress.getLocalHost().getHostName() : settings.host();
        } catch (UnknownHostException e) {
            throw new IOException(
                    "cannot resolve " + e.getMessage() + ": check --host, or set http.advertised-host", e);
        }
    }

    private static String advice(HttpSettings settings, ExecutionException failure) {
        Throwable cause = failure.getCause() == null ? failure : failure.getCause();
        if (cause instanceof BindException || settings.tls().isEmpty()) {
            return "cannot listen on " + settings.host() + " port " + settings.port() + " (" + cause.getMessage()
                    + "): choose another with --port or --host";
        }
        return "cannot use http.tls-certificate and http.tls-key (" + cause.getMessage()
                + "): both must be PEM, and the key must have no password";
    }
}
