package dev.weft.stream.ingest;

import static dev.weft.stream.ingest.TestDeployment.USERS;
import static dev.weft.stream.ingest.TestDeployment.awaitLinks;
import static dev.weft.stream.ingest.TestDeployment.eventually;
import static dev.weft.stream.ingest.TestDeployment.linksOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.stream.TestBroker;
import dev.weft.stream.topology.UnavailableException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Answers that do not come from a partition's owner in touch with Kafka. */
class StaleAnswersIT {
    @TempDir
    Path folder;

    @Test
    void aStandbyAnswersWithAllThatWasCommittedAndSaysThatItIsNotCurrent() throws Exception {
        try (TestDeployment weft = new TestDeployment(folder)) {
            List<IngestService> nodes = List.of(
                    weft.start(1, TestBroker.servers(), Duration.ofMinutes(1)),
                    weft.start(2, TestBroker.servers(), Duration.ofMinutes(1)));
            weft.link("a", "gone");
            weft.send(List.of(
                    Event.of(Op.HIDE, "a", "", "follow"),
                    Event.of(Op.BLOCK, "foe", "u0", "follow"),
                    Event.of(Op.ERASE, "gone", "", "follow")));

            eventually().untilAsserted(() -> {
                for (String user : USERS) {
                    int owner = nodes.get(0).ownerOf(user).isEmpty() ? 0 : 1;
                    IngestService standby = nodes.get(1 - owner);
                    assertThat(nodes.get(owner).standbysOf(user))
                            .map(InetSocketAddress::getPort)
                            .containsExactly(2 - owner);
                    assertThat(nodes.get(owner).staleness(user)).isEmpty();
                    assertThat(standby.staleness(user).orElseThrow()).isLessThanOrEqualTo(Duration.ofSeconds(5));
                    assertThat(linksOf(standby, user)).containsOnlyKeys("a");
                    assertThat(standby.live().around(user, 9, 9))
                            .isEqualTo(nodes.get(owner).live().around(user, 9, 9));
                }
                assertThat(nodes).allSatisfy(node -> {
                    assertThat(node.live().standing("a").hidden()).isTrue();
                    assertThat(node.live().around("u0", 9, 9).barred()).containsExactly("foe");
                });
            });
        }
    }

    @Test
    void aNodeThatIsCutOffAnswersWithTheAgeOfItsStateUpToTheLimit() throws Exception {
        try (TestDeployment weft = new TestDeployment(folder)) {
            BrokerLink link = weft.link(Duration.ZERO);
            IngestService node = weft.start(1, link.servers(), Duration.ofSeconds(13));
            weft.link("a");
            awaitLinks(node, "a");
            eventually().until(node::isReady);

            link.setCut(true);
            assertThat(node.live().relations())
                    .as("a query never waits for Kafka")
                    .containsExactly("follow");
            eventually().until(() -> node.staleness("u0").isPresent());

            assertThat(node.staleness("u0").orElseThrow()).isBetween(Duration.ofSeconds(7), Duration.ofSeconds(13));
            assertThat(linksOf(node, "u0")).containsOnlyKeys("a");
            assertThat(node.isReady()).isTrue();
            assertThat(node.problems()).isNotEmpty();

            eventually().until(() -> !node.canAnswer("u0"));
            assertThatThrownBy(() -> linksOf(node, "u0")).isInstanceOf(UnavailableException.class);
            assertThat(node.isReady()).isFalse();

            link.setCut(false);
            weft.link("b");
            awaitLinks(node, "a", "b");
        }
    }
}
