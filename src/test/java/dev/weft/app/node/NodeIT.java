package dev.weft.app.node;

import static dev.weft.app.node.ApiClient.eventually;
import static dev.weft.app.node.ApiClient.version;
import static dev.weft.app.node.Communities.RELATION;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.event.Event;
import dev.weft.event.EventJson;
import dev.weft.event.Op;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.TestBroker;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One node on a real broker, from events to lists. */
class NodeIT {
    @TempDir
    Path data;

    @Test
    void eventsBecomeListsThatFollowEveryOpAndOutlastARestart() throws Exception {
        String prefix;
        List<String> list;
        long served;
        try (TestNode node = TestNode.start(data, Map.of())) {
            prefix = node.prefix();
            ApiClient api = node.api();
            assertThat(api.top("a0", RELATION, 5)).isEmpty();
            api.apply(Communities.links(800, 1));
            api.retrain();
            List<String> top = api.top("a0", RELATION, 6);
            assertThat(top).hasSize(6).allMatch(user -> user.startsWith("a"));

            api.apply(
                    Event.link("a0", top.get(0), RELATION),
                    Event.of(Op.REMOVE, "a0", top.get(1), RELATION),
                    Event.of(Op.DISMISS, "a0", top.get(2), "any"),
                    Event.of(Op.BLOCK, top.get(3), "a0", "any"),
                    Event.of(Op.HIDE, top.get(4), "", "any"),
                    Event.of(Op.ERASE, top.get(5), "", "any"));
            assertThat(api.top("a0", RELATION, 100)).doesNotContainAnyElementsOf(top);

            api.apply(Event.of(Op.UNBLOCK, top.get(3), "a0", "any"), Event.of(Op.UNHIDE, top.get(4), "", "any"));
            JsonNode model = api.retrain();
            assertThat(model.get("warmStart").asBoolean()).isTrue();
            served = model.get("version").asLong();
            list = api.top("a0", RELATION, 100);
            assertThat(list).contains(top.get(3), top.get(4)).doesNotContain(top.get(1), top.get(2), top.get(5));
        }
        try (TestNode node = TestNode.start(data, Map.of("kafka.prefix", prefix))) {
            assertThat(version(node.api().settled())).isEqualTo(served);
            assertThat(node.api().top("a0", RELATION, 100)).isEqualTo(list);
            node.api().apply(Event.link("newcomer", "a1", "new relation"));
            assertThat(node.api().retrain().get("warmStart").asBoolean()).isTrue();
        }
    }

    @Test
    void anyProducerMaySendAnythingUnderAnyKey() throws Exception {
        try (TestNode node = TestNode.start(data, Map.of());
                var producer = new KafkaConnection(TestBroker.servers(), node.prefix(), Map.of()).producer(Map.of())) {
            byte[] once = EventJson.toBytes(Event.link("ann", "bo", RELATION).withId("1"));
            for (int partition = 0; partition < 2; partition++) {
                for (byte[] record :
                        List.of(once, "<junk>".getBytes(UTF_8), "{\"source\":\"ann\",\"target\":7}".getBytes(UTF_8))) {
                    producer.send(new ProducerRecord<>(node.prefix() + ".events", partition, null, record))
                            .get();
                }
            }

            assertThat(node.api().settled().get("events"))
                    .isEqualTo(ApiClient.json(
                            "{\"applied\":3,\"rejected\":2,\"duplicate\":1,\"lost\":0,\"topicResets\":0}"));
            assertThat(node.api().links("ann"))
                    .isEqualTo(Map.of(List.of("bo", RELATION), 1.0, List.of("7", "link"), 2.0));
            eventually()
                    .untilAsserted(
                            () -> assertThat(node.api().get("/v1/dead-letters").findValuesAsText("record"))
                                    .containsExactly("<junk>", "<junk>"));

            node.api()
                    .apply(IntStream.range(0, 2_500)
                            .mapToObj(fan -> Event.link("hub", "fan" + fan, RELATION))
                            .toArray(Event[]::new));
            assertThat(node.api().links("hub")).hasSize(2_500);
            assertThat(node.api().call("GET", "/v1/links?user=hub&cursor=x", "").statusCode())
                    .isEqualTo(400);
        }
    }

    @Test
    void nothingCountsTwiceAfterKafkaForgetsTheGroupsOffsets() throws Exception {
        String prefix = TestBroker.newPrefix();
        Map<String, String> settings = Map.of("kafka.prefix", prefix);
        KafkaConnection kafka = new KafkaConnection(TestBroker.servers(), prefix, Map.of());
        try (TestNode node = TestNode.start(data, settings);
                var producer = kafka.producer(Map.of())) {
            byte[] event = EventJson.toBytes(Event.link("ann", "bo", RELATION));
            for (int partition = 0; partition < 2; partition++) {
                producer.send(new ProducerRecord<>(prefix + ".events", partition, null, event))
                        .get();
            }
            node.api().settled();
        }
        try (var admin = kafka.admin()) {
            eventually()
                    .ignoreExceptions()
                    .untilAsserted(() ->
                            admin.deleteConsumerGroups(List.of(prefix)).all().get());
        }

        try (TestNode node = TestNode.start(data, settings)) {
            node.api().apply(Event.link("ann", "bo", RELATION));

            assertThat(node.api().links("ann")).isEqualTo(Map.of(List.of("bo", RELATION), 3.0));
            assertThat(node.api().settled().at("/events/applied").asInt()).isEqualTo(3);
        }
    }

    @Test
    void theFoldersOfRunningTasksStayYoung() throws Exception {
        try (TestNode node = TestNode.start(data, Map.of());
                Stream<Path> all = Files.walk(data.resolve("stores"), 3)) {
            File folder = all.filter(path -> path.endsWith(Path.of(node.prefix(), "0_0")))
                    .findAny()
                    .orElseThrow()
                    .toFile();
            assertThat(folder.setLastModified(0)).isTrue();

            eventually().until(() -> folder.lastModified() > 0);
        }
    }

    @Test
    void aPinnedModelStaysAndShowsNoErasedUserWhileNewerOnesComeAndGo() throws Exception {
        try (TestNode node =
                TestNode.start(data, Map.of("model.keep", "2", "model.keep-hourly", "0", "model.keep-daily", "0"))) {
            ApiClient api = node.api();
            api.apply(Communities.links(800, 2));
            long old = api.retrain().get("version").asLong();
            String erased = api.top("a0", RELATION, 1).get(0);
            api.apply(Event.of(Op.ERASE, erased, "", RELATION));
            api.retrain();

            assertThat(api.call("POST", "/v1/models/" + old + "/activate", "").statusCode())
                    .isLessThan(300);
            assertThat(api.call("POST", "/v1/models/99/activate", "").statusCode())
                    .isEqualTo(404);
            for (long version = old + 2; version <= old + 4; version++) {
                long awaited = version;
                api.call("POST", "/v1/models", "");
                eventually()
                        .until(() ->
                                api.get("/v1/models").at("/items/0/version").asLong() == awaited);
            }
            assertThat(version(api.settled())).isEqualTo(old);
            assertThat(api.top("a0", RELATION, 100)).isNotEmpty().doesNotContain(erased);
            assertThat(api.get("/v1/models").get("items"))
                    .map(item -> item.get("version").asLong())
                    .containsExactly(old + 4, old + 3, old);
            eventually().until(() -> modelFiles().size() == 3);

            api.call("DELETE", "/v1/models/pin", "");
            assertThat(version(api.settled())).isEqualTo(old + 4);
        }
    }

    @Test
    void theTimerRetrainsOnlyAfterAChangeAndGoesOnWhenModelsCannotBeSaved() throws Exception {
        try (TestNode node = TestNode.start(data, Map.of("model.retrain-every", "100ms"))) {
            ApiClient api = node.api();
            api.apply(Event.link("ann", "bo", RELATION));
            long first =
                    version(api.statusWhen(status -> status.at("/model/cells").asInt() == 1));
            eventually().during(Duration.ofSeconds(1)).until(() -> version(api.settled()) == first);

            Files.move(data.resolve("models"), data.resolve("elsewhere"));
            Files.createFile(data.resolve("models"));
            api.apply(Event.link("bo", "cy", RELATION));
            JsonNode status = api.statusWhen(now -> now.at("/model/cells").asInt() == 2);
            assertThat(status.get("problems").toString()).contains("cannot save models");
        }
    }

    @Test
    void aRetrainThatFailsShowsInTheStatusAndTheLastModelGoesOnServing() throws Exception {
        // A third mode takes memory by the square of the users, so this many fit no heap.
        int pairs = 25_000;
        try (TestNode node = TestNode.start(data, Map.of("training.modes", "3", "training.rank", "8"))) {
            ApiClient api = node.api();
            api.apply(Communities.links(300, 4));
            long last = api.retrain().get("version").asLong();
            api.apply(IntStream.range(0, pairs)
                    .mapToObj(pair -> Event.link("s" + pair, "t" + pair, RELATION))
                    .toArray(Event[]::new));

            api.call("POST", "/v1/models", "");

            assertThat(version(api.statusWhen(status -> status.hasNonNull("retrainError"))))
                    .isEqualTo(last);
            assertThat(api.top("a0", RELATION, 5)).hasSize(5);
        }
    }

    @Test
    void aFolderInUseIsRefusedInOneLine() throws IOException {
        try (DataFolder taken = DataFolder.open(data)) {
            assertThatThrownBy(() -> TestNode.start(data, Map.of())).hasMessageContainingAll("another Weft", "--data");
            assertThat(taken.nodeId()).isNotEmpty();
        }
    }

    private List<Path> modelFiles() throws IOException {
        try (Stream<Path> files = Files.list(data.resolve("models"))) {
            return files.toList();
        }
    }
}
