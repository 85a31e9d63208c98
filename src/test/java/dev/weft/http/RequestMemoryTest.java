package dev.weft.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Requests that are each within the limits, and together, unpacked or unfinished are too much. */
class RequestMemoryTest {
    private static final String EVENT = "{\"source\": \"a\", \"target\": \"b\"}";
    private static final int MIB = 1 << 20;
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final List<Socket> sockets = new ArrayList<>();
    private ScriptedNode node;

    private void start(String memory, String timeout) throws Exception {
        node = new ScriptedNode("node", Map.of("limits.request-memory", memory, "limits.body-timeout", timeout));
    }

    @AfterEach
    void everythingIsGivenBack() throws IOException {
        try {
            for (Socket socket : sockets) {
                socket.close();
            }
            await().atMost(PATIENCE).until(() -> held() == 0);
        } finally {
            node.close();
        }
    }

    @Test
    void packedUploadsCountAsTheirEventsAndASmallWriteStillPasses() throws Exception {
        start("8MiB", "1m");
        int rows = 3_000;
        byte[] packed = gzip("source,target\n" + ("a".repeat(400) + "," + "b".repeat(400) + "\n").repeat(rows));
        CompletableFuture<Void> kafka = new CompletableFuture<>();
        AtomicInteger publishing = new AtomicInteger();
        node.onPublish = events -> {
            if (events.size() == rows) {
                publishing.incrementAndGet();
                kafka.join();
            }
        };

        var uploads = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> node.client
                                .send("POST", "/v1/events", BodyPublishers.ofByteArray(packed))
                                .status(),
                        task -> new Thread(task).start()))
                .limit(12)
                .toList();
        await().atMost(PATIENCE)
                .until(() -> publishing.get()
                                + uploads.stream()
                                        .filter(CompletableFuture::isDone)
                                        .count()
                        == 12);
        int small = node.client.post("/v1/events", EVENT).status();
        kafka.complete(null);

        assertThat(publishing.get())
                .as("uploads of 3 MB each in memory at once")
                .isBetween(1, 2);
        assertThat(small).isEqualTo(202);
        assertThat(uploads.stream().map(CompletableFuture::join)).containsOnly(202, 429);
    }

    @Test
    void whatCouldNeverFitIsToldToSplitAndAPreviewKeepsOnlyItsSample() throws Exception {
        start("4MiB", "1m");
        var manyRows = BodyPublishers.ofByteArray(gzip("source,target\n" + "a,b\n".repeat(30_000)));
        String manyTokens = "{\"queries\": [], \"x\": [" + "{},".repeat(100_000) + "{}]}";

        assertThat(node.client.send("POST", "/v1/events", manyRows).expect(413).toString())
                .contains("limits.request-memory");
        assertThat(node.client
                        .post("/v1/recommendations", manyTokens)
                        .expect(413)
                        .toString())
                .contains("limits.request-memory");
        assertThat(node.client
                        .send("POST", "/v1/events/preview", manyRows)
                        .expect(200)
                        .get("events")
                        .asInt())
                .isEqualTo(30_000);
        assertThat(node.published).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"/v1/events, 1000000, 8", "/v1/recommendations, 1000000, 8", "/v1/events/preview, 30000, 200"})
    void stalledBodiesLeaveRoomForSmallerOnes(String route, int bytes, int clients) throws Exception {
        start("4MiB", "1m");
        for (int i = 0; i < clients; i++) {
            begin(route, bytes + 1).getOutputStream().write(new byte[bytes]);
        }
        await().atMost(PATIENCE).until(() -> node.client.get("/metrics").text().contains("status=\"429\""));

        node.client
                .post("/v1/events", Collections.nCopies(20, EVENT).toString())
                .expect(202);
        node.client
                .post("/v1/recommendations", "{\"queries\": [{\"user\": \"a\"}]}")
                .expect(200);
    }

    @Test
    void aBodyThatStallsOrTricklesIsCutOff() throws Exception {
        start("4MiB", "2s");
        Socket stalled = begin("/v1/events", MIB);
        stalled.getOutputStream().write(new byte[MIB - 1]);
        Socket trickling = begin("/v1/events", MIB);

        await().atMost(PATIENCE).pollInterval(Duration.ofMillis(20)).until(() -> {
            if (trickling.getInputStream().available() > 0) {
                return true;
            }
            trickling.getOutputStream().write(' ');
            return false;
        });

        assertThat(new String(stalled.getInputStream().readAllBytes(), UTF_8)).contains(" 408 ", "limits.body-timeout");
        await().atMost(PATIENCE).until(() -> held() == 0);
    }

    @Test
    void aSlowButSteadyBodyMayTakeLongerThanTheTimeout() throws Exception {
        start("4MiB", "2s");
        byte[] part = (EVENT + " ".repeat(4_000) + "\n").getBytes(UTF_8);
        int parts = 30;
        Socket steady = begin("/v1/events", parts * part.length);
        AtomicInteger sent = new AtomicInteger();

        await().atMost(PATIENCE).pollInterval(Duration.ofMillis(100)).until(() -> {
            steady.getOutputStream().write(part);
            return sent.incrementAndGet() == parts;
        });

        assertThat(new String(steady.getInputStream().readNBytes(12), UTF_8)).endsWith("202");
    }

    @Test
    void aReplyThatIsNotReadCountsUntilItsClientIsCutOff() throws Exception {
        start("64MiB", "300ms");
        node.name = "n".repeat(8_000);
        byte[] batch = ("{\"queries\": " + Collections.nCopies(1_000, "{\"user\": \"a\"}") + "}").getBytes(UTF_8);

        Socket deaf = begin("/v1/recommendations", batch.length);
        deaf.getOutputStream().write(batch);

        await().atMost(PATIENCE).pollInterval(Duration.ofMillis(10)).until(() -> held() > 8_000_000);
        await().atMost(PATIENCE).until(() -> held() == 0);
        assertThat(deaf.getInputStream().readAllBytes().length).isLessThan(8_000_000);
    }

    private Socket begin(String route, int length) throws IOException {
        Socket socket = new Socket();
        sockets.add(socket);
        socket.setReceiveBufferSize(4 << 10);
        socket.setSoTimeout((int) PATIENCE.toMillis());
        socket.connect(new InetSocketAddress(
                InetAddress.getLoopbackAddress(), node.server.address().getPort()));
        String head = "POST " + route + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + length + "\r\n\r\n";
        socket.getOutputStream().write(head.getBytes(UTF_8));
        return socket;
    }

    private double held() {
        return node.client
                .get("/metrics")
                .text()
                .lines()
                .filter(line -> line.startsWith("weft_http_memory_bytes "))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(' '))))
                .findFirst()
                .orElseThrow();
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(packed)) {
            gzip.write(text.getBytes(UTF_8));
        }
        return packed.toByteArray();
    }
}
