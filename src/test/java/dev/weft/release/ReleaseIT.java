package dev.weft.release;

import static dev.weft.release.WeftCommand.JSON;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What each release offered still works, and what it stored still opens. {@link ReleaseRecorder} made the samples. The
 * tests use only the command line and HTTP, so they hold whatever becomes of the code.
 */
@ParameterizedClass(name = "{0}")
@MethodSource("releases")
class ReleaseIT {
    @Parameter
    Path samples;

    @TempDir
    Path folder;

    private WeftCommand weft;

    static List<Path> releases() throws IOException {
        try (Stream<Path> files = Files.list(SampleInputs.RELEASES)) {
            return files.filter(Files::isDirectory).sorted().toList();
        }
    }

    static List<String> models() {
        return SampleInputs.MODELS.keySet().stream().sorted().toList();
    }

    @BeforeEach
    void copyTheSamples() throws IOException {
        weft = WeftCommand.underTest(folder);
        SampleInputs.writeTo(folder);
        try (Stream<Path> files = Files.list(samples)) {
            for (Path file : files.toList()) {
                Files.copy(file, folder.resolve(file.getFileName()));
            }
        }
    }

    @Test
    void itsCommandsFlagsSettingsAndResultFieldsExist() throws IOException, InterruptedException {
        assertNoneIsGone("command-names.txt", PublicNames.ofCommands(weft));
    }

    @ParameterizedTest
    @MethodSource("models")
    void itsModelFileAnswersAsBeforeAndStartsAWarmFit(String model) throws IOException, InterruptedException {
        RankingAnswers.ofFile(weft, model).assertCloseTo(recorded(model + ".json", RankingAnswers.class));

        List<JsonNode> trained = weft.json(
                "train events.csv --out next.model --warm-start " + model + " " + SampleInputs.MODELS.get(model));

        assertThat(trained.get(0).get("warmStart").asBoolean()).isTrue();
    }

    @Test
    void itsDataFolderAnswersAsBeforeWithEveryRouteFieldAndMetric() throws IOException {
        unzipDataFolder(Instant.now());

        try (ServiceProcess service = new ServiceProcess(weft, "--no-train --load events.csv")) {
            service.statusWhen(status -> status.hasNonNull("model"));
            assertSameLiveState(service);
            RankingAnswers.ofService(service).assertCloseTo(recorded("ranking.json", RankingAnswers.class));
            assertNoneIsGone("service-names.txt", PublicNames.ofService(service));

            service.text("POST /v1/models/1/activate", "");
            service.statusWhen(status -> status.at("/model/version").asLong() == 1);
            assertSameLiveState(service);
            assertLateEventsStayIgnored(service);
        }
    }

    /** Stores that have lain unused are discarded, so everything here comes from the broker's topics. */
    @Test
    void itsDataFolderIsRestoredAfterYearsAndTrainsAgain() throws IOException {
        unzipDataFolder(ReleaseRecorder.CLOCK);

        try (ServiceProcess service = new ServiceProcess(weft, "--no-tune")) {
            service.statusWhen(status -> status.hasNonNull("model"));
            assertSameLiveState(service);
            assertThat(service.retrain().get("cells").asLong())
                    .isEqualTo(recorded("live.json", LiveAnswers.class).cells());
            assertLateEventsStayIgnored(service);
        }
    }

    @Test
    void itsExportIsImportedWhole() throws IOException, InterruptedException {
        long cells = recorded("live.json", LiveAnswers.class).cells();

        try (ServiceProcess service = new ServiceProcess(weft, "--no-tune")) {
            service.get("/health/ready");
            weft.text("import export.jsonl.gz --config weft.toml --kafka " + service.kafka());
            service.statusWhen(status -> status.get("cells").asLong() == cells);
            service.retrain();
            assertSameLiveState(service);
            assertLateEventsStayIgnored(service);
        }
    }

    private void assertNoneIsGone(String list, Set<String> names) throws IOException {
        List<String> released = Files.readAllLines(samples.resolve(list));

        assertThat(released).isNotEmpty();
        assertThat(released.stream().filter(name -> !names.contains(name)))
                .as("the release's names that are gone")
                .isEmpty();
    }

    private void assertSameLiveState(ServiceProcess service) throws IOException {
        LiveAnswers released = recorded("live.json", LiveAnswers.class);

        assertThat(released.offered()).containsValues(true, false);
        assertThat(LiveAnswers.of(service)).usingRecursiveComparison().isEqualTo(released);
    }

    /** No reply shows when a cell was removed or set, or a user erased, but an event from before then must still lose. */
    private static void assertLateEventsStayIgnored(ServiceProcess service) throws IOException {
        for (JsonNode op : SampleInputs.ops()) {
            if (Set.of("remove", "set", "erase").contains(op.get("op").asText())) {
                String source = op.get("source").asText();
                List<String> expected = new ArrayList<>(LiveAnswers.links(service, source, "out", "target"));
                ObjectNode late = JSON.createObjectNode()
                        .put("source", source)
                        .put("target", op.path("target").asText("stranger"))
                        .put("relation", "follow")
                        .put("timestamp", "2023-06-01T00:00:00Z");
                ObjectNode fresh = JSON.createObjectNode()
                        .put("source", source)
                        .put("target", "newcomer")
                        .put("relation", "follow");
                expected.add("newcomer follow 1.0");

                service.text("POST /v1/events", JSON.writeValueAsString(List.of(late, fresh)));

                assertThat(service.eventually()
                                .until(
                                        () -> LiveAnswers.links(service, source, "out", "target"),
                                        links -> links.contains("newcomer follow 1.0")))
                        .containsExactlyInAnyOrderElementsOf(expected);
            }
        }
    }

    private <T> T recorded(String name, Class<T> type) throws IOException {
        return JSON.readValue(samples.resolve(name).toFile(), type);
    }

    private void unzipDataFolder(Instant lastUsed) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(samples.resolve("weft-data.zip")))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                Path file = folder.resolve(entry.getName());
                Files.createDirectories(file.getParent());
                Files.copy(zip, file);
            }
        }
        try (Stream<Path> files = Files.walk(folder.resolve("weft-data"))) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, FileTime.from(lastUsed));
            }
        }
    }
}
