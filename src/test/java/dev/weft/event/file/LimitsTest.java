package dev.weft.event.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.text.InputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.input.CircularInputStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LimitsTest {
    /** A slash ends a line. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                    | x        | line 1
            source,target/        | `,`      | line 2
            source,target/a,"     | x/       | line 2
            source,target/        | "x/",    | line 2
            {"source":1}/{"a":"   | x        | line 2
            [{"source":"          | x        | line 1
            [{"note":"            | x        | line 1
            [{"note":[            | `1,`     | line 1
            [{"source":           | 1        | line 1
            [{                    | `"a":1,` | fields
            {"edges":[{"a":[      | `1,`     | line 1
            [["ann",              | `1,`     | line 1
            *Vertices 2/1 "       | x        | line 2
            [                     | [        | line 1
            [                     | ` `      | line 1
            """)
    void whatNeverEndsIsRefused(String start, String repeated, String named) {
        InputStream endless = new SequenceInputStream(
                new ByteArrayInputStream(start.replace('/', '\n').getBytes(UTF_8)),
                new CircularInputStream(repeated.replace('/', '\n').getBytes(UTF_8), -1));

        assertRefused(() -> ReadResult.of(endless, ReadOptions.DEFAULTS), named);
    }

    @Test
    void aGzipBombIsRefused() throws IOException {
        byte[] member = ReadResult.gzip((" ".repeat(999) + "\n").repeat(40_000).getBytes(UTF_8));

        assertRefused(() -> ReadResult.of(member), "bomb");
    }

    @Test
    void aWorkbookBombIsRefused() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.putNextEntry(new ZipEntry("xl/workbook.xml"));
            zip.write(new byte[40 << 20]);
        }

        assertRefused(() -> ReadResult.of(bytes.toByteArray()), "bomb");
    }

    @Test
    void theCallersLimitCountsUnpackedBytes() throws IOException {
        var packed =
                new ByteArrayInputStream(ReadResult.gzip("ann,bo\n".repeat(1000).getBytes(UTF_8)));

        assertRefused(() -> ReadResult.of(packed, ReadOptions.DEFAULTS.withMaxBytes(5000)), "5000 bytes");
    }

    @Test
    void damageIsNamed() throws IOException {
        byte[] packed = ReadResult.gzip("ann,bo\n".repeat(1000).getBytes(UTF_8));

        assertRefused(() -> ReadResult.of(Arrays.copyOf(packed, packed.length - 9)), "cut short");
        assertRefused(() -> ReadResult.of(ReadResult.gzip(packed)), "gzipped twice");
        assertRefused(() -> ReadResult.of("%PDF-1.7"), "PDF");
        assertRefused(() -> ReadResult.of(new byte[100]), "binary");
        assertRefused(() -> ReadResult.of("source,target\nann,\"bo\ncy,di\n"), "line 2");
        assertRefused(() -> ReadResult.of("[{\"source\":1,\"target\":2},\n{\"source\":"), "line 2");
    }

    private static void assertRefused(ThrowingCallable reading, String named) {
        assertThatThrownBy(reading).isInstanceOf(InputException.class).hasMessageContaining(named);
    }
}
