package dev.weft.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types the tutorial's commands into a shell, and expects the results that it shows. Only the ports differ. */
@Tag("tools")
class TutorialIT {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Pattern STEP = Pattern.compile("(?s)```sh\n(.*?)\n```(?:\n\n```(json|text)\n(.*?)```)?");
    private static final Pattern ADDRESS = Pattern.compile("ready at http://([\\d.:]+)");
    private static final Pattern WRITES = Pattern.compile(" -d | -X ");
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** Numbers that the tutorial says may differ. */
    private static final Set<String> EXAMPLES = Set.of("score", "share");

    @Test
    void everyCommandGivesTheResultShown(@TempDir Path folder) throws IOException, InterruptedException {
        UnpackedArchive archive = UnpackedArchive.in(folder);
        Files.createSymbolicLink(folder.resolve("docs"), archive.file("docs"));
        List<MatchResult> steps = STEP.matcher(Files.readString(archive.file("docs/tutorial.md")))
                .results()
                .toList();
        List<MatchResult> serving =
                steps.stream().filter(step -> step.group(2) == null).toList();
        assertThat(serving).as("the commands that show no result").hasSize(1);
        int start = steps.indexOf(serving.get(0));

        for (MatchResult step : steps.subList(0, start)) {
            assertShown(archive.shell(step.group(1)), step);
        }
        Process service = archive.start(
                "JAVA_OPTS=-Xmx512m exec " + steps.get(start).group(1) + " --port 0 --kafka-port 0 > log 2>&1");
        try {
            String address = await().atMost(PATIENCE)
                    .failFast(() -> !service.isAlive())
                    .ignoreExceptionsInstanceOf(IOException.class)
                    .until(() -> address(folder.resolve("log")), found -> !found.isEmpty());
            for (MatchResult step : steps.subList(start + 1, steps.size())) {
                String command = step.group(1).replace("localhost:8080", address);
                if (WRITES.matcher(command).find()) {
                    assertShown(archive.shell(command), step);
                } else {
                    await().atMost(PATIENCE).untilAsserted(() -> assertShown(archive.shell(command), step));
                }
            }
            service.destroy();
            assertThat(service.waitFor(1, TimeUnit.MINUTES)).isTrue();
            assertThat(service.exitValue()).isZero();
            assertThat(folder.resolve("log")).content().doesNotContain("incubator");
        } finally {
            service.destroyForcibly();
        }
    }

    private static String address(Path log) throws IOException {
        Matcher ready = ADDRESS.matcher(Files.readString(log));
        return ready.find() ? ready.group(1) : "";
    }

    private static void assertShown(CommandRun run, MatchResult step) throws IOException {
        assertThat(run.exit()).as("%s: %s", step.group(1), run.err()).isZero();
        if (step.group(2).equals("text")) {
            assertThat(run.out()).isEqualTo(step.group(3));
        } else {
            assertThat(includes(JSON.readTree(run.out()), JSON.readTree(step.group(3))))
                    .as("%s%nshould give%n%sbut gave%n%s", step.group(1), step.group(3), run.out())
                    .isTrue();
        }
    }

    /** Whether the reply has all that is shown. An array that is shown empty must be empty. */
    private static boolean includes(JsonNode reply, JsonNode shown) {
        if (shown.isObject()) {
            return shown.propertyStream()
                    .allMatch(field -> EXAMPLES.contains(field.getKey())
                            ? reply.path(field.getKey()).isNumber()
                            : includes(reply.path(field.getKey()), field.getValue()));
        }
        if (shown.isArray()) {
            return reply.isArray()
                    && reply.isEmpty() == shown.isEmpty()
                    && shown.valueStream().allMatch(item -> reply.valueStream().anyMatch(had -> includes(had, item)));
        }
        return shown.isNumber() ? reply.isNumber() && reply.asDouble() == shown.asDouble() : shown.equals(reply);
    }
}
