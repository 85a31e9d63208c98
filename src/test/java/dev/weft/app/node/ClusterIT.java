package dev.weft.app.node;

import static dev.weft.app.node.ApiClient.eventually;
import static dev.weft.app.node.ApiClient.version;
import static dev.weft.app.node.Communities.RELATION;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.event.Event;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nodes that share a broker and nothing else. {@code FaultIT} has them fail. */
class ClusterIT {
    @Test
    void aNodeThatJoinsGetsTheModelAndItsShareAndAnswersForEveryone(@TempDir Path folder) throws Exception {
        try (TestNode first = TestNode.start(folder.resolve("first"), Map.of())) {
            JsonNode counted = first.api().apply(Communities.links(800, 3));
            long model = first.api().retrain().get("version").asLong();
            List<List<String>> alone = lists(first.api());

            try (TestNode second = TestNode.start(
                    folder.resolve("second"), Map.of("kafka.prefix", first.prefix(), "model.train", "false"))) {
                eventually()
                        .until(() -> Communities.users().stream()
                                .anyMatch(user ->
                                        first.node().backend().ownerOf(user).isPresent()));
                JsonNode status = second.api()
                        .statusWhen(
                                now -> version(now) == model && now.get("nodes").asInt() == 2);
                assertThat(status.get("cells")).isEqualTo(counted.get("cells"));
                assertThat(lists(second.api())).isEqualTo(alone);
                assertThat(lists(first.api())).isEqualTo(alone);

                second.api().apply(Event.link("a0", "b0", RELATION));
                assertThat(second.api().retrain().get("version").asLong()).isGreaterThan(model);
                assertThat(second.node().backend().models().trainer()).isFalse();

                second.api().call("POST", "/v1/models/" + model + "/activate", "");
                first.api().statusWhen(now -> version(now) == model);
            }
            assertThat(first.api().links("a0")).containsKey(List.of("b0", RELATION));
        }
    }

    private static List<List<String>> lists(ApiClient api) {
        return Communities.users().stream()
                .map(user -> api.top(user, RELATION, 5))
                .toList();
    }
}
