package dev.weft.bench.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weft.bench.support.Places;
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
import java.time.Instant;
import java.util.function.Predicate;
import org.apache.commons.io.FileUtils;

/** {@code weft serve} in a process of its own, loaded with a file. */
final class Service implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration PATIENCE = Duration.ofMinutes(20);
    private static final Duration POLL = Duration.ofMillis(200);

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();
    private final Path log = Places.output("http-serve.log");
    private final Path data = Places.output("http-data");
    private final URI address;
    private final Process process;

    Service(Path launcher, Path events) throws IOException {
        FileUtils.deleteDirectory(data.toFile());
        int port = freePort();
        address = URI.create("http://127.0.0.1:" + port);
        process = new ProcessBuilder(
                        launcher.toString(),
                        "serve",
                        "--data=" + data,
                        "--load=" + events,
                        "--port=" + port,
                        "--kafka-port=0",
                        "--retrain-every=365d",
                        "--no-tune")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    URI address() {
        return address;
    }

    /** Waits until the whole file is applied and a model of all of it serves, and returns the status. */
    JsonNode awaitModel() throws IOException, InterruptedException {
        Instant deadline = Instant.now().plus(PATIENCE);
        while (!Files.readString(log).contains("is ready")) {
            pause(deadline);
        }
        JsonNode loaded = await(status ->
                status.get("lag").asLong() == 0 && !status.get("training").asBoolean());
        if (!loaded.get("cells").equals(loaded.at("/model/cells"))) {
            post("/v1/models", "");
        }
        return awaitCurrentModel();
    }

    JsonNode awaitCurrentModel() throws IOException, InterruptedException {
        return await(status -> status.get("cells").equals(status.at("/model/cells"))
                && !status.get("training").asBoolean());
    }

    JsonNode await(Predicate<JsonNode> wanted) throws IOException, InterruptedException {
        Instant deadline = Instant.now().plus(PATIENCE);
        while (true) {
            JsonNode status = send(HttpRequest.newBuilder(address.resolve("/v1/status")));
            if (wanted.test(status)) {
                return status;
            }
            pause(deadline);
        }
    }

    void post(String path, String body) throws IOException, InterruptedException {
        send(HttpRequest.newBuilder(address.resolve(path)).POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    @Override
    public void close() throws IOException {
        process.destroy();
        process.onExit().join();
        FileUtils.deleteDirectory(data.toFile());
    }

    private JsonNode send(HttpRequest.Builder request) throws IOException, InterruptedException {
        HttpResponse<String> reply = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
        if (reply.statusCode() >= 300) {
            throw new IOException(reply.uri() + " answered " + reply.body());
        }
        return JSON.readTree(reply.body());
    }

    private void pause(Instant deadline) throws IOException, InterruptedException {
        if (!process.isAlive() || Instant.now().isAfter(deadline)) {
            throw new IOException("the service stopped or is stuck: see " + log);
        }
        Thread.sleep(POLL.toMillis());
    }

    private static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }
}
