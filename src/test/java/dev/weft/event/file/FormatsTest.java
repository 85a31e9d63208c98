package dev.weft.event.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.event.file.table.ReadOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same two events, however they were saved. */
class FormatsTest {
    private static final List<Event> EVENTS = List.of(
            Event.link("007", "Åse", "call").withWeight(1.5).at(1_600_000_000_000L),
            Event.link("Åse", "12345678901234567890", "mail").at(1_600_000_060_000L));

    private static final String CSV = """
            source,target,relation,weight,timestamp
            007,Åse,call,1.5,1600000000
            Åse,12345678901234567890,mail,1,1600000060
            """;
    private static final String FIRST =
            "{'source':'007','target':'Åse','relation':'call','weight':1.5,'timestamp':1600000000}".replace('\'', '"');
    private static final String SECOND =
            "{'source':'Åse','target':12345678901234567890,'relation':'mail','timestamp':1600000060}"
                    .replace('\'', '"');

    static List<String> texts() {
        return List.of(
                CSV,
                CSV.strip(),
                CSV.replace("\n", "\r\n"),
                CSV.replace("\n", "\r"),
                CSV.replace("\n", ",\n") + ",,,,,\n\n",
                CSV.replace(',', '\t'),
                CSV.replace(',', '|'),
                CSV.replace(",", ", "),
                CSV.replaceAll("[^,\n]+", "\"$0\""),
                CSV.replaceAll("[^,\n]+", " \"$0\""),
                CSV.replace(',', ';').replace('.', ','),
                CSV.replace("1.5", "\"1,5\""),
                "sep=^\n" + CSV.replace(',', '^'),
                "Calls from Oslo to Bergen\nExported,2020-09-14\n\n" + CSV,
                "# A \"small\", directed graph\n# Columns: " + CSV.replace(",", " \t "),
                "% " + CSV.replace("\nÅse", "\n% a remark\nÅse"),
                CSV.replace("\nÅse", "\n\ufeffsource,target,relation,weight,timestamp\nÅse"),
                CSV.substring(CSV.indexOf('\n') + 1),
                FIRST + "\n\n" + SECOND,
                "[" + FIRST + "," + SECOND + "]",
                "// exported\n[\n" + FIRST + ",\n" + SECOND + ",\n]",
                (FIRST + "\n" + SECOND).replace("{", "{\n"),
                (FIRST + "\n" + SECOND)
                        .replace("source", "From")
                        .replace("target", "To")
                        .replace("relation", "type"));
    }

    @ParameterizedTest
    @MethodSource("texts")
    void readsEachLayoutGzippedOrNot(String text) throws IOException {
        assertReads(ReadResult.of(text));
        assertReads(ReadResult.of(ReadResult.gzip(text.getBytes(UTF_8))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void followsAByteOrderMark(Charset charset) {
        assertReads(ReadResult.of(("\ufeff" + CSV).getBytes(charset)));
        assertReads(ReadResult.of(("\ufeff" + FIRST + "\n" + SECOND).getBytes(charset)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"})
    void infersAnUnmarkedEncodingAndSaysSo(Charset charset) {
        ReadResult reading = ReadResult.of(CSV.getBytes(charset));

        assertReads(reading);
        assertThat(reading.inferred()).contains(charset.name());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "windows-1252"})
    void theFirstAccentMayComeLate(Charset charset) {
        String text = "source,target\n" + "ann,bo\n".repeat(30_000) + "ann,Zoë\n";

        assertThat(ReadResult.of(text.getBytes(charset)).links())
                .hasSize(30_001)
                .endsWith("ann>Zoë:link");
    }

    @ParameterizedTest
    @CsvSource({"windows-1251,Наташа", "Shift_JIS,たなか", "GBK,王小明"})
    void anotherCodePageMustBeNamed(Charset charset, String name) {
        byte[] bytes = ("source,target\nann,bo\nann," + name).getBytes(charset);

        assertThatThrownBy(() -> ReadResult.of(bytes)).hasMessageContainingAll("line 3", "--encoding");
        assertThat(ReadResult.of(bytes, "encoding=" + charset).links()).endsWith("ann>" + name + ":link");
    }

    @Test
    void aStrayByteInUtf8IsRefusedByLine() {
        byte[] bytes = "source,target\nZoë,Åse\nann,b?\n".getBytes(UTF_8);
        bytes[bytes.length - 2] = (byte) 0xE9;

        assertThatThrownBy(() -> ReadResult.of(bytes)).hasMessageContainingAll("line 3", "UTF-8");
    }

    @Test
    void readsEveryMemberOfAGzipThatArrivesInPieces() throws IOException {
        int cut = CSV.indexOf("\nÅse");
        var pipe = new SequenceInputStream(
                new ByteArrayInputStream(ReadResult.gzip(CSV.substring(0, cut).getBytes(UTF_8))),
                new ByteArrayInputStream(ReadResult.gzip(CSV.substring(cut).getBytes(UTF_8))));

        assertReads(ReadResult.of(pipe, ReadOptions.DEFAULTS));
    }

    @Test
    void idsThatLookLikeSyntaxStayIds() {
        assertThat(ReadResult.of("[deleted],bo\n#java,bo\n# gone,bo\n\" a,\"\"b\"\"\n\",bo")
                        .links())
                .containsExactly("[deleted]>bo:link", "#java>bo:link", " a,\"b\"\n>bo:link");
    }

    @Test
    void readsOpsAndIds() {
        assertThat(ReadResult.of("op,source,target,id\nErase,ann,,\nblock,bo,cy,e1")
                        .events())
                .containsExactly(
                        Event.of(Op.ERASE, "ann", "", "link"),
                        Event.of(Op.BLOCK, "bo", "cy", "link").withId("e1"));
    }

    @Test
    void namesEachBadRowByLineAndGoesOn() {
        ReadResult reading =
                ReadResult.of("source,target,weight\n\"a\nb\",c,1\nann,,1\n\nann,bo,NaN\nann,bo,2,5\nann\nann,bo,1");

        assertThat(reading.events()).hasSize(2);
        assertThat(reading.badRows())
                .extracting(BadRow::line, BadRow::field)
                .containsExactly(tuple(4L, "target"), tuple(6L, "weight"), tuple(7L, "event"), tuple(8L, "target"));
    }

    @Test
    void betweenSpacesAMissingCellCannotShiftTheRest() {
        ReadResult reading = ReadResult.of("source target note\nann bo hello\nann hello\ncy di hello");

        assertThat(reading.badRows()).extracting(BadRow::line).containsExactly(3L);
    }

    @Test
    void aBrokenJsonLineIsOneBadRow() {
        ReadResult reading = ReadResult.of(FIRST + "\n{\"source\":\n[1]\n{\"source\":1.5,\"target\":2}\n" + SECOND);

        assertThat(reading.events()).isEqualTo(EVENTS);
        assertThat(reading.badRows())
                .extracting(BadRow::line, BadRow::field)
                .containsExactly(tuple(2L, "event"), tuple(3L, "event"), tuple(4L, "source"));
    }

    @Test
    void anEventsUnknownFieldsAreIgnoredWhateverTheirNames() {
        ReadResult reading = ReadResult.of("{\"source\":\"a\",\"target\":\"b\",\"type\":\"x\",\"time\":\"y\"}");

        assertThat(reading.events()).containsExactly(Event.link("a", "b", "link"));
        assertThat(reading.inferred()).contains("\"type\" ignored");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\n\n", "source,target\n", "# nothing yet\n", "[]"})
    void aFileMayHoldNoEvents(String text) {
        ReadResult reading = ReadResult.of(text);

        assertThat(reading.events()).isEmpty();
        assertThat(reading.badRows()).isEmpty();
    }

    private static void assertReads(ReadResult reading) {
        assertThat(reading.badRows()).isEmpty();
        assertThat(reading.events()).isEqualTo(EVENTS);
    }
}
