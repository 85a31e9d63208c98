package dev.weft.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.http.Contract.Operation;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No parameter is ignored in silence. The user {@code bo} is on another node. */
class UnknownParametersTest {
    private static final String TABLE = "source,target\na,b\na,c\n";

    private static ScriptedNode node;
    private static ScriptedNode far;

    @BeforeAll
    static void start() throws Exception {
        node = new ScriptedNode("node", Map.of());
        far = new ScriptedNode("far", Map.of());
        node.owners.put("bo", far.server.address());
    }

    @AfterAll
    static void stop() {
        node.close();
        far.close();
    }

    @BeforeEach
    void reset() {
        node.published.clear();
    }

    static List<Operation> apiOperations() {
        return Contract.operations().stream()
                .filter(operation -> operation.path().startsWith("/v1/"))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("apiOperations")
    void eachRouteWarnsAndListsJustTheParametersOfTheDocument(Operation operation) {
        var documented = new TreeSet<>(operation.queryParameters());

        JsonNode reply = node.client
                .send(operation.method(), operation.examplePath() + "?zzz=1", BodyPublishers.noBody())
                .json();

        assertThat(reply.get("warnings")).hasSize(1);
        assertThat(reply.at("/warnings/0").asText())
                .startsWith("\"zzz\"")
                .endsWith(" takes " + (documented.isEmpty() ? "none" : String.join(", ", documented)));
    }

    @ParameterizedTest
    @CsvSource({"ann, candidates, candidate", "bo, candidates, candidate", "ann, exclude%5B%5D, exclude", "bo, K, k"})
    void aMisspeltNameIsAnsweredWithOneWarning(String user, String given, String meant) {
        Client.Reply reply = node.client.get("/v1/recommendations?user=" + user + "&" + given + "=1");

        assertThat(reply.targets()).hasSize(1);
        assertThat(reply.text()).containsOnlyOnce("warnings").contains("did you mean " + meant + "?");
    }

    @Test
    void aBatchWarnsForItsUrlItsBodyAndEachQuery() {
        JsonNode reply =
                node.client.post("/v1/recommendations?explain=true", """
                {"k": 3, "queries": [{"user": "ann", "excludes": {}}, {"user": "bo", "excludes": ["x"]},
                 {"usr": "ann"}, {"user": "ann"}]}""").expect(200);

        assertThat(reply.get("warnings").toString()).contains("\\\"k\\\"", "\\\"explain\\\"");
        assertThat(List.of("/0/warnings", "/1/warnings", "/2/error/warnings", "/3/warnings"))
                .map(pointer -> reply.get("results").at(pointer).size())
                .containsExactly(1, 1, 1, 0);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "op=block", "OP=block", "default_op=remove", "action=erase", "block=true", "weight=-1", "timestamp=1",
                        "id=7",
                "relations=like", "Relation=like", "type=like", "colums=target,source", "delimiter=;", "tz=CET",
                        "dry-run", "dryRun=true",
                "reverse=true"
            })
    void aWriteWhoseMeaningIsInDoubtIsRefused(String parameter) {
        for (String route : List.of("/v1/events?", "/v1/events/preview?")) {
            JsonNode problem = node.client.post(route + parameter, TABLE).expect(400);

            assertThat(problem.get("field").asText()).isEqualTo(parameter.replaceFirst("=.*", ""));
        }
        assertThat(node.published).isEmpty();
    }

    @Test
    void aChangeOfModelIsNotMadeAsADryRun() {
        node.client.post("/v1/models/1/activate?dry-run=true", "").expect(400);
        node.client.post("/v1/models/1/activate?pin=false", "").expect(400);
    }

    @ParameterizedTest
    @ValueSource(strings = {"_=1700000000", "trace_id=abc", "utm_source=mail", "format=csv"})
    void aHarmlessParameterDoesNotStopAWrite(String parameter) {
        assertThat(node.client
                        .post("/v1/events?" + parameter, TABLE)
                        .expect(202)
                        .get("warnings"))
                .hasSize(1);
        assertThat(node.published).hasSize(2);
    }
}
