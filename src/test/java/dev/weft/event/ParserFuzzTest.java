package dev.weft.event;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.weft.event.file.EventReader;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.text.InputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Any bytes give events that survive a trip through JSON, or a one-line refusal. An ordinary run replays the saved
 * inputs without Jazzer, whose agent would slow every later test. CONTRIBUTING.md says how to look for new ones.
 */
class ParserFuzzTest {
    static List<Path> savedInputs() throws IOException {
        try (Stream<Path> all = Files.walk(Path.of("src/test/resources/dev/weft/event/ParserFuzzTestInputs"))) {
            return all.filter(Files::isRegularFile).toList();
        }
    }

    @ParameterizedTest
    @MethodSource("savedInputs")
    void replay(Path input) throws IOException {
        record(Files.readAllBytes(input));
        file(Files.readAllBytes(input));
    }

    @FuzzTest(maxDuration = "90s")
    void record(byte[] bytes) {
        try {
            assertSurvives(EventJson.parse(bytes, System.currentTimeMillis()));
        } catch (InvalidEventException refusal) {
            assertOneLine(refusal.getMessage());
        }
    }

    @FuzzTest(maxDuration = "3m")
    void file(byte[] bytes) throws IOException {
        try {
            EventReader.read(
                            new ByteArrayInputStream(bytes),
                            ReadOptions.DEFAULTS,
                            ParserFuzzTest::assertSurvives,
                            row -> assertOneLine(row.reason()))
                    .inferred()
                    .forEach(ParserFuzzTest::assertOneLine);
        } catch (InputException refusal) {
            assertOneLine(refusal.getMessage());
        }
    }

    private static void assertSurvives(Event event) {
        try {
            assertThat(EventJson.parse(EventJson.toBytes(event), Long.MAX_VALUE))
                    .isEqualTo(event);
        } catch (InvalidEventException refusal) {
            throw new AssertionError("cannot read back " + event, refusal);
        }
    }

    private static void assertOneLine(String message) {
        assertThat(message).isNotBlank().doesNotContain("\n", "\r", "\033");
    }
}
