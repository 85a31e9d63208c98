package dev.weft.stream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.EventJson;
import dev.weft.state.LiveState.Link;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Properties;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real topology on RocksDB, with no broker. */
class IngestTopologyTest {
    private static final Instant NOW = Instant.parse("2026-03-01T12:00:00Z");
    private static final String LINK = "{\"source\":\"ann\",\"target\":\"bo\"}";

    private final OpenPartitions open = new OpenPartitions();
    private TopologyTestDriver driver;
    private TestInputTopic<String, String> events;

    @BeforeEach
    void start(@TempDir Path folder) {
        Properties config = new Properties();
        config.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
        driver = new TopologyTestDriver(
                new IngestTopology("weft", 1, TestPartitions.USUAL, TestPartitions.ALONE, open).build(false),
                config,
                NOW);
        events = driver.createInputTopic(
                "weft.events", new StringSerializer(), new StringSerializer(), NOW, Duration.ZERO);
    }

    @AfterEach
    void stop() {
        driver.close();
    }

    @Test
    void anUntimedEventTakesItsRecordsTimeAndIsFiledUnderBothUsers() {
        events.pipeInput("any key", LINK, 5_000);

        assertThat(open.readers().get(0).linksFrom("ann", "", "", 9))
                .containsExactly(new Link("bo", "link", 1, 5_000, 5_000));
        assertThat(open.readers().get(0).linksTo("bo", "", "", 9))
                .containsExactly(new Link("ann", "link", 1, 5_000, 5_000));
        assertThat(open.readers().get(0).users("", 9)).containsExactly("ann", "bo");
    }

    @Test
    void recordsThatAreNoEventsBecomeDeadLettersAndTheStreamGoesOn() {
        events.pipeInput("{\"source\":\"ann\"}");
        events.pipeInput("key", (String) null);
        events.pipeInput("x".repeat(3 * EventJson.MAX_BYTES));
        events.pipeInput(LINK, NOW.plus(Duration.ofDays(2)));
        events.pipeInput(LINK);

        var letters = driver.createOutputTopic(
                        "weft.dead-letters", new ByteArrayDeserializer(), new ByteArrayDeserializer())
                .readRecordsToList();
        assertThat(letters)
                .map(letter ->
                        new String(letter.headers().lastHeader("weft.reason").value(), UTF_8))
                .satisfiesExactly(
                        reason -> assertThat(reason).contains("target"),
                        reason -> assertThat(reason).contains("JSON object"),
                        reason -> assertThat(reason).contains("larger"),
                        reason -> assertThat(reason).contains("ahead of the clock"));
        assertThat(letters.get(0).value()).asString(UTF_8).isEqualTo("{\"source\":\"ann\"}");
        assertThat(letters.get(2).value()).hasSize(EventJson.MAX_BYTES);
        assertThat(open.readers().get(0).linksFrom("ann", "", "", 9)).hasSize(1);
    }

    @Test
    void aReaderThatOutlivesItsTaskRefusesToAnswer() {
        PartitionReader reader = open.readers().get(0);
        reader.close();

        assertThatThrownBy(() -> reader.around("ann", 1, 1)).isInstanceOf(UnavailableException.class);
    }
}
