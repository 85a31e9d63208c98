package dev.weft.model.io;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.weft.model.Model;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Any bytes give a model that answers, or a refusal. An ordinary run replays the saved inputs without Jazzer, as the
 * event parser's test does.
 */
class ModelFileFuzzTest {
    private static final int VERSION_AT = 8;
    private static final int SUMMARY_LENGTH_AT = 12;

    static List<Path> savedInputs() throws IOException {
        try (Stream<Path> all = Files.walk(Path.of("src/test/resources/dev/weft/model/io/ModelFileFuzzTestInputs"))) {
            return all.filter(Files::isRegularFile).toList();
        }
    }

    @ParameterizedTest
    @MethodSource("savedInputs")
    void replay(Path input) throws IOException {
        model(Files.readAllBytes(input));
    }

    @Test
    void changedBytesUnderRightChecksumsGiveAnAnswerOrARefusal() throws IOException {
        byte[] whole = Files.readAllBytes(
                Path.of("src/test/resources/dev/weft/model/io/ModelFileFuzzTestInputs/model/format-2"));
        Random random = new Random(1);
        for (int trial = 0; trial < 2000; trial++) {
            byte[] changed = whole.clone();
            changed[random.nextInt(changed.length)] ^= (byte) (1 + random.nextInt(255));
            model(changed);
        }
    }

    @FuzzTest(maxDuration = "90s")
    void model(byte[] bytes) throws IOException {
        try {
            Model model = ModelFileTest.read(withRightChecksums(bytes));
            String user = model.users().all().stream().findFirst().orElse("ann");
            assertThat(ModelFileTest.answer(model, user).items())
                    .noneMatch(item -> item.target().equals(user));
        } catch (ModelFileException refusal) {
            assertThat(refusal.getMessage()).isNotBlank().doesNotContain("\n");
        }
    }

    /** Otherwise the checksums would stop nearly every input before it reached the parser. */
    private static byte[] withRightChecksums(byte[] bytes) {
        ByteBuffer copy = ByteBuffer.wrap(bytes.clone()).order(ByteOrder.LITTLE_ENDIAN);
        if (bytes.length >= SUMMARY_LENGTH_AT + Integer.BYTES) {
            int afterSummary = SUMMARY_LENGTH_AT + Integer.BYTES + copy.getInt(SUMMARY_LENGTH_AT);
            seal(copy, afterSummary);
            if (copy.getInt(VERSION_AT) == 2 && afterSummary >= 0 && afterSummary <= bytes.length - 2 * Integer.BYTES) {
                seal(copy, afterSummary + 2 * Integer.BYTES + copy.getInt(afterSummary + Integer.BYTES));
            }
            seal(copy, bytes.length - Integer.BYTES);
        }
        return copy.array();
    }

    private static void seal(ByteBuffer file, int at) {
        if (at >= 0 && at <= file.limit() - Integer.BYTES) {
            CRC32C crc = new CRC32C();
            crc.update(file.slice(0, at));
            file.putInt(at, (int) crc.getValue());
        }
    }
}
