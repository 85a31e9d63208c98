package dev.weft.event.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.Event;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.OversizeException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files from pyarrow, pandas and DuckDB, which {@code write_parquet_samples.py} among the test resources makes. */
class ParquetTest {
    private static final Path SAMPLES = Path.of("src/test/resources/dev/weft/event/ParserFuzzTestInputs/parquet");
    private static final List<Event> EVENTS = List.of(
            Event.link("ann", "7", "link").withWeight(1.5).at(1_600_000_000_123L),
            Event.link("Åse", "8", "link"),
            Event.link("NULL", "9", "link").withWeight(2).at(-1000));

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "snappy-millis",
                "gzip-nanos",
                "zstd-int96",
                "lz4-version-1",
                "plain-checksums",
                "delta",
                "nested-decimal",
                "pandas",
                "duckdb"
            })
    void readsEachCodecEncodingAndKindOfTime(String name) throws IOException {
        assertThat(ReadResult.of(sample("same-" + name)).events()).isEqualTo(EVENTS);
        assertThat(ReadResult.of(ReadResult.gzip(sample("same-" + name))).events())
                .isEqualTo(EVENTS);
    }

    @Test
    void readsUuidsUnsignedNumbersAndADateBesideATime() throws IOException {
        assertThat(ReadResult.of(sample("uuid-date-time")).events())
                .containsExactly(Event.link("3f2504e0-4f89-11d3-9a0c-0305e82c3301", "18446744073709551615", "link")
                        .at(Instant.parse("2020-09-13T14:26:00Z").toEpochMilli()));
    }

    @Test
    void theZoneAppliesOnlyToLocalTimes() throws IOException {
        assertThat(ReadResult.of(sample("local-times"), "zone=+01:00")
                        .events()
                        .get(2)
                        .time())
                .isEqualTo(-3_601_000);
        assertThat(ReadResult.of(sample("same-snappy-millis"), "zone=+01:00").events())
                .isEqualTo(EVENTS);
    }

    @Test
    void givenColumnsMaySkipOneThatCannotBeRead() throws IOException {
        assertThatThrownBy(() -> ReadResult.of(sample("lists"))).hasMessageContainingAll("\"target\"", "lists");
        assertThat(ReadResult.of(sample("lists"), "columns=target,_,source").links())
                .containsExactly("1.5>ann:link", "2>NULL:link");
    }

    @Test
    void noRowIsDroppedOrBentIntoAnId() throws IOException {
        ReadResult reading = ReadResult.of(sample("bad-rows"));

        assertThat(reading.links()).containsExactly("ann>1:link");
        assertThat(reading.badRows().toString())
                .containsSubsequence(
                        "2: source is missing", "3: the column", "4: target is missing", "5: ", "lost digits");
    }

    @Test
    void damageAndLimitsAreNamed() throws IOException {
        byte[] file = sample("same-plain-checksums");
        byte[] flipped = file.clone();
        flipped[new String(file, StandardCharsets.ISO_8859_1).indexOf("ann")] = 'e';

        assertThatThrownBy(() -> ReadResult.of(flipped)).hasMessageContaining("checksum");
        assertThatThrownBy(() -> ReadResult.of(Arrays.copyOf(file, file.length - 1)))
                .hasMessageContaining("cut short");
        assertThatThrownBy(() -> ReadResult.of(sample("brotli"))).hasMessageContainingAll("BROTLI", "Snappy");
    }

    @Test
    void rowsCountAgainstTheLimitHoweverWellTheyPack() throws IOException {
        byte[] file = sample("many-rows");
        ReadOptions limited = ReadOptions.DEFAULTS.withMaxBytes(100_000);

        assertThat(file.length).isLessThan(10_000);
        assertThatThrownBy(() -> ReadResult.of(new ByteArrayInputStream(file), limited))
                .isInstanceOf(OversizeException.class);
        assertThat(ReadResult.of(file).events()).hasSize(50_000);
    }

    @Test
    void aFoldersPartsAreReadInOrderWithTheirPartitions() throws IOException {
        put("relation=a%2Fb+c/date=2021-01-01/part-10.parquet", sample("uuid-date-time"));
        put("relation=a%2Fb+c/date=2021-01-01/part-2.parquet", sample("same-pandas"));
        put("relation=__HIVE_DEFAULT_PARTITION__/day=5/000000_0", sample("same-duckdb"));
        put("_SUCCESS", new byte[0]);
        put("._SUCCESS.crc", new byte[8]);
        put("_temporary/0/part-1.parquet", sample("same-delta"));

        List<Event> events = new ArrayList<>();
        for (InputFile part : InputFile.partsOf(folder)) {
            try (InputStream in = part.open(Long.MAX_VALUE)) {
                events.addAll(ReadResult.of(in, ReadOptions.DEFAULTS).events());
            }
        }

        assertThat(events).hasSize(7).startsWith(EVENTS.toArray(Event[]::new));
        assertThat(events.get(3))
                .isEqualTo(Event.link("ann", "7", "a/b+c").withWeight(1.5).at(1_600_000_000_123L));
        assertThat(events.get(6).source()).startsWith("3f25");
    }

    @ParameterizedTest
    @CsvSource({
        "more.csv, not Parquet",
        "part-1.parquet, cut short",
        "_delta_log/0.json, deleted rows",
        "_temporary/0, being written"
    })
    void aFolderThatIsNotTheWholeTableIsRefused(String other, String cause) throws IOException {
        put("part-0.parquet", sample("same-pandas"));
        put(other, new byte[0]);

        assertThatThrownBy(() -> InputFile.partsOf(folder))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    private void put(String name, byte[] bytes) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        Files.write(folder.resolve(name), bytes);
    }

    private static byte[] sample(String name) throws IOException {
        return Files.readAllBytes(SAMPLES.resolve(name));
    }
}
