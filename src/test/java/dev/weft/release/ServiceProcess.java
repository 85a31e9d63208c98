package dev.weft.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.awaitility.core.ConditionFactory;

/** {@code weft serve} with its embedded broker, on loopback, seen through HTTP alone. */
final class ServiceProcess implements AutoCloseable {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final int port;
    private final int kafkaPort;
    private final Path log;
    private final Process process;

    /** Starts on {@code weft-data} and {@code weft.toml} in the command's folder. Requests wait until it answers. */
    ServiceProcess(WeftCommand weft, String flags) throws IOException {
        try (ServerSocket http = freePort();
                ServerSocket kafka = freePort()) {
            port = http.getLocalPort();
            kafkaPort = kafka.getLocalPort();
        }
        log = Files.createTempFile(weft.folder(), "serve", ".log");
        process = weft.start(
                "serve --config weft.toml --retrain-every 1h --rank 8 --port %d --kafka-port %d %s"
                        .formatted(port, kafkaPort, flags),
                Files.createTempFile(weft.folder(), "serve", ".txt"),
                log);
    }

    String kafka() {
        return "127.0.0.1:" + kafkaPort;
    }

    ConditionFactory eventually() {
        return await().atMost(Duration.ofMinutes(3))
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(100))
                .ignoreExceptionsInstanceOf(IOException.class)
                .failFast(() -> {
                    if (!process.isAlive()) {
                        throw new AssertionError("weft serve ended: " + Files.readString(log));
                    }
                });
    }

    /** The reply to a request such as {@code GET /v1/status}, which is repeated for as long as it gets 503. */
    HttpResponse<String> call(String request, String body) {
        String[] methodAndPath = request.split(" ", 2);
        HttpRequest built = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + methodAndPath[1]))
                .timeout(Duration.ofMinutes(1))
                .header("Content-Type", "application/json")
                .method(methodAndPath[0], HttpRequest.BodyPublishers.ofString(body))
                .build();
        return eventually()
                .until(
                        () -> HTTP.send(built, HttpResponse.BodyHandlers.ofString()),
                        reply -> reply.statusCode() != 503);
    }

    /** The body of the reply, which must be a success. */
    String text(String request, String body) {
        HttpResponse<String> reply = call(request, body);
        assertThat(reply.statusCode()).as("%s: %s", request, reply.body()).isBetween(200, 299);
        return reply.body();
    }

    JsonNode get(String path) throws IOException {
        return WeftCommand.JSON.readTree(text("GET " + path, ""));
    }

    /** Waits for a status that has no lag and meets the condition. */
    JsonNode statusWhen(Predicate<JsonNode> holds) {
        return eventually()
                .until(() -> get("/v1/status"), status -> status.get("lag").asLong() == 0 && holds.test(status));
    }

    /** Asks for a model, and waits until a newer one with all the cells serves. */
    JsonNode retrain() {
        long before = statusWhen(status -> true).at("/model/version").asLong();
        text("POST /v1/models", "");
        return statusWhen(status -> status.at("/model/version").asLong() > before
                        && status.at("/model/cells").equals(status.get("cells"))
                        && !status.get("training").asBoolean())
                .get("model");
    }

    @Override
    public void close() {
        process.destroy();
        try {
            process.waitFor(1, TimeUnit.MINUTES);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            process.destroyForcibly();
        }
    }

    private static ServerSocket freePort() throws IOException {
        return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    }
}
