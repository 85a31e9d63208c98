package dev.weft.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.http.Contract.Operation;
import dev.weft.http.data.UsersEndpoint;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class AccessTest {
    private static final String EVENT = "{\"source\": \"ann\", \"target\": \"bo\"}";
    private static final List<String> SCOPES = List.of("read", "write", "admin");

    private static ScriptedNode guarded;
    private static ScriptedNode keyless;

    @BeforeAll
    static void start() throws Exception {
        guarded = new ScriptedNode(
                "guarded",
                Map.of(
                        "access.read-keys", "another-key-for-reading, " + key("read"),
                        "access.write-keys", key("write"),
                        "access.admin-keys", key("admin")));
        keyless = new ScriptedNode("keyless", Map.of("access.allowed-hosts", "weft.example"));
    }

    @AfterAll
    static void stop() {
        guarded.close();
        keyless.close();
    }

    @ParameterizedTest
    @MethodSource("dev.weft.http.Contract#operations")
    void eachRouteDemandsTheScopeThatItsDocumentNames(Operation operation) {
        boolean open = operation.scope().isEmpty();
        assertThat(status(guarded.client, operation) == 401).isEqualTo(!open);
        assertThat(status(guarded.client.withKey(key("admin") + "x"), operation) == 401)
                .isEqualTo(!open);
        for (String scope : SCOPES) {
            boolean allowed = open || scope.equals(operation.scope()) || scope.equals("admin");
            int status = status(guarded.client.withKey(key(scope)), operation);
            assertThat(status).as(scope).isIn(allowed ? List.of(200, 202, 400) : List.of(403));
        }
    }

    @Test
    void aRefusalSaysWhichScopeIsNeededAndDoesNotQuoteTheKey() {
        Client.Reply reply = guarded.client.withKey("a-mistyped-secret").get("/v1/status");

        assertThat(reply.expect(401).get("scope").asText()).isEqualTo("read");
        assertThat(reply.header("WWW-Authenticate")).isEqualTo("Bearer");
        assertThat(reply.text()).doesNotContain("mistyped");
    }

    @Test
    void onlyNodesReachTheInternalRoutesAndNodesCannotWrite() {
        guarded.client.withKey(key("admin")).get(UsersEndpoint.PART).expect(403);
        keyless.client.get(UsersEndpoint.PART).expect(403);

        Client node = guarded.client.withKey(ScriptedNode.NODE_KEY);
        node.get(UsersEndpoint.PART).expect(200);
        node.post("/v1/events", EVENT).expect(403);
    }

    @ParameterizedTest
    @CsvSource({
        "Origin, https://other.example",
        "Origin, http://127.0.0.1:1",
        "Origin, null",
        "Sec-Fetch-Site, cross-site",
        "Sec-Fetch-Site, same-site"
    })
    void aPageOfAnotherOriginCanNeitherWriteNorRead(String header, String value) {
        Client page = keyless.client.with(header, value);

        page.post("/v1/events", EVENT).expect(403);
        page.get("/v1/links?user=ann").expect(403);
        assertThat(keyless.published).isEmpty();
    }

    @Test
    void theConsolesOwnOriginIsLetIn() {
        keyless.client.with("Origin", keyless.server.url()).get("/v1/status").expect(200);
        keyless.client.with("Sec-Fetch-Site", "same-origin").get("/v1/status").expect(200);
    }

    @Test
    void behindAProxyThatRewritesTheHostOnlyThePagesOwnRequestsAreLetIn() {
        Client page = keyless.client.with("Origin", "http://tools.example:8000");

        page.post("/v1/events/preview", EVENT).expect(403);
        page.with("X-Forwarded-Host", "tools.example")
                .post("/v1/events/preview", EVENT)
                .expect(403);
        page.with("X-Forwarded-Host", "tools.example:8000")
                .post("/v1/events/preview", EVENT)
                .expect(200);
        page.with("X-Requested-With", "console")
                .post("/v1/events/preview", EVENT)
                .expect(200);
        Client.Reply preflight = page.with("Access-Control-Request-Headers", "x-requested-with")
                .send("OPTIONS", "/v1/events", BodyPublishers.noBody());
        assertThat(preflight.status()).isEqualTo(405);
        assertThat(preflight.header("Access-Control-Allow-Origin")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "other.example, 403",
        "localhost.other.example, 403",
        "localhost, 200",
        "[::1]:80, 200",
        "WEFT.example, 200"
    })
    void aKeylessServerAnswersOnlyToItsOwnNames(String host, int status) {
        assertThat(keyless.client.rawGet("/v1/status", host)).startsWith("HTTP/1.1 " + status);
    }

    private static String key(String scope) {
        return "a-test-key-with-scope-" + scope;
    }

    private static int status(Client client, Operation operation) {
        return client.send(operation.method(), operation.examplePath(), BodyPublishers.noBody())
                .status();
    }
}
