package dev.weft.release;

import static dev.weft.release.WeftCommand.JSON;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Has a release write the samples that {@link ReleaseIT} opens, and records its answers. CONTRIBUTING.md gives the
 * command.
 *
 * <p>The release runs under {@code faketime}, on a day long past. Whatever Kafka or Weft lets expire has then expired
 * before the first test, so the samples behave the same on every later day. The one exception is the quiet period,
 * which the sample's settings make a century long.
 */
class ReleaseRecorder {
    static final Instant CLOCK = Instant.parse("2024-01-02T12:00:00Z");

    @Test
    @EnabledIfSystemProperty(named = "record", matches = ".+")
    void record(@TempDir Path folder) throws IOException, InterruptedException {
        Path samples = Files.createDirectories(SampleInputs.RELEASES.resolve(System.getProperty("record")));
        WeftCommand weft = WeftCommand.underTest(folder);
        SampleInputs.writeTo(folder);
        Files.writeString(
                folder.resolve("weft.toml"),
                weft.text("config")
                        .replaceFirst("(?m)^quiet-period = .*", "quiet-period = \"36500d\"")
                        .replaceFirst("(?m)^partitions = .*", "partitions = 2"));

        for (Map.Entry<String, String> model : SampleInputs.MODELS.entrySet()) {
            weft.text("train events.csv --out " + model.getKey() + " " + model.getValue());
            Files.copy(folder.resolve(model.getKey()), samples.resolve(model.getKey()));
            write(samples, model.getKey() + ".json", RankingAnswers.ofFile(weft, model.getKey()));
        }
        Files.write(samples.resolve("command-names.txt"), PublicNames.ofCommands(weft));

        fillDataFolder(inThePast(weft));
        zip(folder, samples.resolve("weft-data.zip"));
        for (String file : List.of("weft.toml", "export.jsonl.gz")) {
            Files.copy(folder.resolve(file), samples.resolve(file));
        }

        try (ServiceProcess service = new ServiceProcess(weft, "--no-train")) {
            service.statusWhen(status -> status.hasNonNull("model"));
            write(samples, "live.json", LiveAnswers.of(service));
            write(samples, "ranking.json", RankingAnswers.ofService(service));
            Files.write(samples.resolve("service-names.txt"), PublicNames.ofService(service));
        }
    }

    /** Leaves a first and a tuned model from before the ops, and a warm one from after them. */
    private static void fillDataFolder(WeftCommand weft) throws IOException, InterruptedException {
        int events = SampleInputs.events().size();
        List<JsonNode> ops = SampleInputs.ops();
        try (ServiceProcess service = new ServiceProcess(weft, "--load events.csv")) {
            service.statusWhen(status ->
                    applied(status) == events && status.at("/model/tuned").asBoolean());
            service.text("POST /v1/events", JSON.writeValueAsString(ops));
            service.statusWhen(status -> applied(status) == events + ops.size());
            weft.text("export export.jsonl.gz --kafka " + service.kafka());
            service.retrain();
        }
    }

    private static long applied(JsonNode status) {
        return status.at("/events/applied").asLong();
    }

    /** Preloads Debian's library itself, because the {@code faketime} command would not pass SIGTERM on. */
    private static WeftCommand inThePast(WeftCommand weft) {
        Stream<String> environment = Stream.of(
                "env",
                "LD_PRELOAD=/usr/$LIB/faketime/libfaketimeMT.so.1",
                "FAKETIME=-" + Duration.between(CLOCK, Instant.now()).toSeconds(),
                "FAKETIME_DONT_FAKE_MONOTONIC=1",
                "FAKETIME_FORCE_MONOTONIC_FIX=0");
        return new WeftCommand(
                Stream.concat(environment, weft.program().stream()).toList(), weft.folder());
    }

    /** Leaves out RocksDB's unpacked library, and its diagnostic logs, which name the folder that they are in. */
    private static void zip(Path folder, Path target) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(target));
                Stream<Path> files = Files.walk(folder.resolve("weft-data"))) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                if (!file.getFileName().toString().matches("LOG.*|librocksdbjni.*")) {
                    zip.putNextEntry(new ZipEntry(folder.relativize(file).toString()));
                    Files.copy(file, zip);
                }
            }
        }
    }

    private static void write(Path samples, String name, Object answers) throws IOException {
        JSON.writeValue(samples.resolve(name).toFile(), answers);
    }
}
