package dev.weft.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.http.exchange.JsonCodec;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/** Calls a server, and holds every reply to the {@link Contract}. */
record Client(HttpClient http, String url, Map<String, String> headers) {
    private static final HttpClient SHARED = builder().build();

    record Reply(int status, HttpHeaders headers, String text) {
        static Reply of(int status, String type, String text) {
            return new Reply(
                    status, HttpHeaders.of(Map.of("Content-Type", List.of(type)), (name, value) -> true), text);
        }

        String mediaType() {
            return header("Content-Type").split(";", -1)[0];
        }

        JsonNode json() {
            return JsonCodec.read(Buffer.buffer(text), JsonNode.class);
        }

        String header(String name) {
            return headers.firstValue(name).orElse("");
        }

        /** The body, which must have come with this status. */
        JsonNode expect(int expected) {
            assertThat(status).as(text).isEqualTo(expected);
            return json();
        }

        List<String> targets() {
            return expect(200).get("items").findValuesAsText("target");
        }
    }

    Client(String url) {
        this(SHARED, url, Map.of());
    }

    static HttpClient.Builder builder() {
        return HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).proxy(HttpClient.Builder.NO_PROXY);
    }

    Client with(String name, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(name, value);
        return new Client(http, url, more);
    }

    Client withKey(String key) {
        return with("Authorization", "Bearer " + key);
    }

    Reply get(String uri) {
        return send("GET", uri, BodyPublishers.noBody());
    }

    Reply post(String uri, String body) {
        return send("POST", uri, BodyPublishers.ofString(body));
    }

    Reply send(String method, String uri, BodyPublisher body) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(url + uri)).method(method, body);
        headers.forEach(request::header);
        HttpResponse<byte[]> response = http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join();
        Reply reply = new Reply(response.statusCode(), response.headers(), text(response));
        Contract.check(method, response.uri().getPath(), reply);
        return reply;
    }

    private static String text(HttpResponse<byte[]> response) {
        if (response.headers().firstValue("Content-Encoding").isEmpty()) {
            return new String(response.body(), UTF_8);
        }
        try (InputStream gzip = new GZIPInputStream(new ByteArrayInputStream(response.body()))) {
            return new String(gzip.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The whole response to a GET that Java's client would refuse to send. */
    String rawGet(String uri, String host) {
        URI server = URI.create(url);
        try (Socket socket = new Socket(server.getHost(), server.getPort())) {
            String request = "GET " + uri + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n";
            socket.getOutputStream().write(request.getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
