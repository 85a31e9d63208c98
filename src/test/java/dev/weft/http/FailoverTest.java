package dev.weft.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.http.api.HttpProblem;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Three nodes, of which {@code owner} holds the user {@code bo} and {@code standby} has a copy. */
class FailoverTest {
    private static final String QUERY = "/v1/recommendations?user=bo";
    private static final String BATCH = "{\"queries\": [{\"user\": \"bo\"}, {\"user\": \"bo\", \"k\": 2}]}";

    private ScriptedNode owner;
    private ScriptedNode standby;
    private ScriptedNode other;

    @BeforeEach
    void start() throws Exception {
        owner = new ScriptedNode("owner", Map.of());
        standby = new ScriptedNode("standby", Map.of());
        other = new ScriptedNode("other", Map.of());
        standby.standbyAge = Duration.ofMillis(1_500);
        standby.owners.put("bo", owner.server.address());
        other.owners.put("bo", owner.server.address());
        owner.standbys = List.of(standby.server.address());
        other.standbys = owner.standbys;
    }

    @AfterEach
    void stop() {
        List.of(owner, standby, other).forEach(ScriptedNode::close);
    }

    @Test
    void aCurrentAnswerHasNoAgeAndTheOwnersRefusalStands() {
        assertThat(owner.client.get(QUERY).expect(200).has("staleSeconds")).isFalse();

        standby.standbyAge = null;
        owner.onQuery = query -> {
            throw HttpProblem.unavailable("the store is restoring");
        };

        assertThat(other.client.get(QUERY).expect(503).get("detail").asText()).isEqualTo("the store is restoring");
    }

    @Test
    void theStandbyAnswersWhileTheOwnerRestores() {
        owner.onQuery = query -> {
            throw HttpProblem.unavailable("the store is restoring");
        };

        List.of(owner, standby, other).forEach(FailoverTest::isAnsweredByTheStandby);
        assertThat(standby.client.get("/metrics").text()).contains("weft_stale_answers_total 9.0");
    }

    @Test
    void theStandbyAnswersOnceTheOwnerHasGone() throws Exception {
        owner.close();
        owner = new ScriptedNode("unknown to the others", Map.of());

        List.of(standby, other).forEach(FailoverTest::isAnsweredByTheStandby);
    }

    @Test
    void theStandbyAnswersWhileTheOwnerIsSilent() {
        CompletableFuture<Void> resumed = new CompletableFuture<>();
        owner.onQuery = query -> resumed.join();
        try {
            isAnsweredByTheStandby(other);
        } finally {
            resumed.complete(null);
        }
    }

    private static void isAnsweredByTheStandby(ScriptedNode asked) {
        JsonNode single = asked.client.get(QUERY).expect(200);
        JsonNode batch =
                asked.client.post("/v1/recommendations", BATCH).expect(200).get("results");

        assertThat(List.of(single, batch.get(0), batch.get(1))).allSatisfy(list -> {
            assertThat(list.findValuesAsText("target")).containsExactly("standby");
            assertThat(list.get("staleSeconds").asDouble()).isEqualTo(1.5);
        });
    }
}
