package dev.weft.stream.control;

import static dev.weft.app.node.ApiClient.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.app.node.ApiClient;
import dev.weft.event.Event;
import dev.weft.event.EventJson;
import dev.weft.model.Model;
import dev.weft.model.io.ModelFile;
import dev.weft.stream.BrokerException;
import dev.weft.stream.TestBroker;
import dev.weft.stream.Topic;
import dev.weft.stream.TopicReader;
import dev.weft.stream.Topics;
import dev.weft.stream.control.ModelRegistry.TrainerState;
import dev.weft.train.Trainer;
import dev.weft.train.data.CellTable;
import dev.weft.train.fit.TrainSettings;
import dev.weft.train.fit.TrainingMonitor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ControlIT {
    private final Topics topics = TestBroker.newTopics(1);
    private final ControlLog log = ControlLog.open(topics);
    private final ModelRegistry catalog = new ModelRegistry(log);

    @AfterEach
    void close() {
        log.close();
        topics.close();
    }

    @Test
    void aLoadThatIsCutOffOrRepeatedOrHasGrownAddsEachEventOnce() throws IOException {
        int size = 2 * FileLoader.EVENTS_PER_TRANSACTION;
        List<Event> file = IntStream.range(0, size + 10)
                .mapToObj(row -> Event.link("u" + row, "x", "link"))
                .toList();
        AtomicInteger passes = new AtomicInteger();
        FileLoader failing = new FileLoader(topics, log, each -> {
            boolean publishing = passes.incrementAndGet() == 2;
            file.subList(0, publishing ? size - 5 : size).forEach(each);
            if (publishing) {
                throw new IOException("the disk is gone");
            }
        });
        assertThatThrownBy(failing::publish).hasMessage("the disk is gone");

        assertThat(load(file.subList(0, size))).isBetween(5L, size - 1L);
        assertThat(load(file.subList(0, size))).isZero();
        assertThat(load(file)).isEqualTo(10);

        List<Event> stored = new ArrayList<>();
        try (TopicReader reader = new TopicReader(topics, topics.partitionsOf(Topic.EVENTS))) {
            reader.catchUp(record -> stored.add(EventJson.parse(record.value(), Long.MAX_VALUE)));
        }
        assertThat(stored.stream().map(Event::source).toList())
                .isEqualTo(file.stream().map(Event::source).toList());
        assertThat(stored.stream().limit(size).map(Event::time).distinct()).hasSize(1);
    }

    @Test
    void aModelOfManyPiecesArrivesWholeAndIsDeletedWithItsRelease() throws IOException {
        CellTable table = new CellTable();
        Random random = new Random(1);
        IntStream.range(0, 20_000)
                .forEach(link ->
                        table.apply(Event.link("u" + random.nextInt(4_000), "u" + random.nextInt(4_000), "link")));
        Model model = new Trainer(TrainSettings.parse(Map.of("tune", "false", "rank", "32")), TrainingMonitor.SILENT)
                .train(table, null);
        ModelAnnouncement release = new ModelAnnouncement(model.summary(), "file", null);
        ModelTransfer courier = new ModelTransfer(topics, catalog);
        assertThat(courier.fetch(release)).isEmpty();

        courier.ship(release, model);

        assertThat(bytes(courier.fetch(release).orElseThrow()))
                .hasSizeGreaterThan(2 * ModelTransfer.PIECE_BYTES)
                .isEqualTo(bytes(model));
        try (TrainerElection seat = new TrainerElection(topics, log, "only");
                TrainerElection.Term term = termOf(seat)) {
            catalog.announce(term, release, 1);
            courier.trim();
            assertThat(courier.fetch(release)).isPresent();
            log.put("release/" + release.version(), null);
            courier.trim();
            assertThatThrownBy(() -> courier.fetch(release)).isInstanceOf(IOException.class);
            assertThat(courier.hasShipped(release)).isFalse();
        }
    }

    @Test
    void aTrainerCannotWriteOnceItsSuccessorHasBegun() {
        try (TrainerElection seat = new TrainerElection(topics, log, "one");
                TrainerElection.Term deposed = termOf(seat);
                TrainerElection.Term successor = termOf(seat)) {
            catalog.report(successor, new TrainerState(false, "the successor's", 0));

            assertThatThrownBy(() -> catalog.report(deposed, new TrainerState(false, "the deposed one's", 0)))
                    .isInstanceOf(BrokerException.class);

            assertThat(deposed.isOver()).isTrue();
            log.catchUp();
            assertThat(catalog.trainerState().failure()).isEqualTo("the successor's");
        }
    }

    @Test
    void recordsOfFormatOneAreRead() throws IOException {
        try (InputStream sample = getClass().getResourceAsStream("control-format-1.txt")) {
            new String(sample.readAllBytes(), UTF_8)
                    .lines()
                    .map(line -> line.split(" ", 2))
                    .forEach(record -> log.put(record[0], ApiClient.json(record[1])));
        }

        ModelAnnouncement pinned = catalog.pinned().orElseThrow();
        assertThat(pinned.summary().cells()).isEqualTo(5);
        assertThat(catalog.parcel(pinned).orElseThrow().bytes()).isEqualTo(2_000_000);
        assertThat(catalog.trainerState()).isEqualTo(new TrainerState(false, null, -1));
        assertThat(log.all("load/", FileLoader.Mark.class))
                .map(FileLoader.Mark::events)
                .containsExactly(20_000L);
    }

    @Test
    void topicsOfANewerReleaseAreRefusedByName() {
        log.put(ControlLog.FORMAT_KEY, ControlLog.FORMAT + 1);

        assertThatThrownBy(() -> ControlLog.open(topics)).hasMessageContainingAll("format 2", "upgrade Weft");
    }

    private long load(List<Event> events) throws IOException {
        return new FileLoader(topics, log, events::forEach).publish();
    }

    private static TrainerElection.Term termOf(TrainerElection seat) {
        eventually().until(seat::isHeld);
        return seat.beginTerm().orElseThrow();
    }

    private static byte[] bytes(Model model) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        ModelFile.write(model, Channels.newChannel(bytes));
        return bytes.toByteArray();
    }
}
