package dev.weft.stream.ingest;

import static dev.weft.stream.ingest.TestDeployment.USERS;
import static dev.weft.stream.ingest.TestDeployment.awaitLinks;
import static dev.weft.stream.ingest.TestDeployment.eventually;
import static dev.weft.stream.ingest.TestDeployment.total;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.state.Exclusions;
import dev.weft.stream.Topic;
import dev.weft.stream.Topics;
import dev.weft.stream.store.PartitionTotals;
import dev.weft.train.data.LinkPolicy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The trainer's feed and the export, which read the state from Kafka and not from a node. */
class ChangelogReadersIT {
    @TempDir
    Path folder;

    @Test
    void theFeedHoldsTheWholeStateAndAChangelogGoesOnFromWhereItStood() throws Exception {
        try (TestDeployment weft = new TestDeployment(folder);
                CellFeed feed = new CellFeed(weft.topics, Duration.ofDays(1))) {
            IngestService node = weft.start();
            weft.link("a");
            weft.send(List.of(Event.of(Op.HIDE, "c", "", "follow"), Event.of(Op.BLOCK, "a", "d", "follow")));
            awaitLinks(node, "a");
            feed.catchUp();
            Exclusions exclusions =
                    feed.table().snapshot(null, LinkPolicy.DEFAULTS).exclusions();
            assertThat(exclusions.hidden()).containsExactly("c");
            assertThat(exclusions.barred()).isEqualTo(Map.of("a", Set.of("d"), "d", Set.of("a")));
            List<Long> stood = feed.offsets();
            assertThat(feed.hasErasureSince(List.of())).isFalse();

            weft.send(List.of(Event.of(Op.ERASE, "u0", "", "follow"), Event.link("x", "y", "follow")));
            eventually().until(() -> total(node, PartitionTotals::applied) == USERS.size() + 4);
            List<String> changes = new ArrayList<>();
            try (CellChangelog later = new CellChangelog(
                    weft.topics,
                    stood,
                    (kind, source, target, relation, history) ->
                            changes.add(source + target + history.cell().live()))) {
                later.catchUp();
            }
            feed.catchUp();

            assertThat(changes).containsExactlyInAnyOrder("u0afalse", "xytrue");
            assertThat(feed.hasErasureSince(stood)).isTrue();
            assertThat(feed.hasErasureSince(feed.offsets())).isFalse();
        }
    }

    @Test
    void anExportFromFarAwayIsNotHeldUpByAnAbortedTransaction() throws Exception {
        try (TestDeployment weft = new TestDeployment(folder)) {
            IngestService node = weft.start();
            weft.link("a");
            weft.send(List.of(Event.of(Op.UNDISMISS, "u0", "b", "link").at(5)));
            awaitLinks(node, "a");
            weft.stop(node);
            try (Producer<byte[], byte[]> producer = weft.topics.connection().transactionalProducer("test")) {
                producer.beginTransaction();
                weft.await(producer.send(
                        new ProducerRecord<>(weft.topics.connection().name(Topic.ROUTED), new byte[1])));
                producer.abortTransaction();
            }
            Topics far = weft.open(weft.link(Duration.ofMillis(100)).servers());

            assertThat(StateExporter.awaitApplied(far)).isZero();
            List<Event> exported = new ArrayList<>();
            StateExporter.read(far, folder.resolve("scratch"), exported::add);

            assertThat(exported)
                    .hasSize(USERS.size() + 1)
                    .contains(Event.of(Op.UNDISMISS, "u0", "b", "link").at(5));
        }
    }
}
