package dev.weft.app.node;

import static dev.weft.app.node.ApiClient.eventually;
import static dev.weft.app.node.ApiClient.version;
import static dev.weft.app.node.Communities.RELATION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.stream.TestBroker;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Lists between retrains. */
class FreshLinksIT {
    @TempDir
    Path data;

    @Test
    void whoeverJoinedSinceTheModelIsSuggestedToOthersAfterARestartAndARollbackToo() throws Exception {
        Map<String, String> settings = Map.of("kafka.prefix", TestBroker.newPrefix());
        long before;
        try (TestNode node = TestNode.start(data, settings)) {
            ApiClient api = node.api();
            api.apply(Communities.links(800, 1));
            before = api.retrain().get("version").asLong();

            api.apply(toNewcomer(Op.ADD));

            awaitNewcomer(api);
            assertThat(api.top("b0", RELATION, 10)).hasSize(10).doesNotContain("newcomer");
            assertThat(version(api.settled())).isEqualTo(before);
        }
        try (TestNode node = TestNode.start(data, settings)) {
            ApiClient api = node.api();
            awaitNewcomer(api);

            api.retrain();
            api.call("POST", "/v1/models/" + before + "/activate", "");
            awaitNewcomer(api);
            assertThat(version(api.settled())).isEqualTo(before);

            api.apply(toNewcomer(Op.REMOVE));
            eventually().until(() -> !api.top("a0", RELATION, 10).contains("newcomer"));
        }
    }

    /** From everyone in a0's community but a0. */
    private static Event[] toNewcomer(Op op) {
        return IntStream.range(1, Communities.SIZE)
                .mapToObj(fan -> Event.of(op, "a" + fan, "newcomer", RELATION))
                .toArray(Event[]::new);
    }

    private static void awaitNewcomer(ApiClient api) {
        eventually().untilAsserted(() -> assertThat(api.top("a0", RELATION, 10)).contains("newcomer"));
    }
}
