package dev.weft.event.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.Event;
import dev.weft.event.Timestamps;
import dev.weft.event.file.text.InputException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/**
 * What graph tools, databases, pandas and R write. In the two tables ¶ ends a line and ⇥ is a tab, and an event is written
 * as {@code source>target:relation*weight@time} without its defaults.
 */
class ExportsTest {
    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "exports-read.txt", delimiter = '‖', quoteCharacter = '`', encoding = "UTF-8")
    void isRead(String writer, String text, String events) {
        ReadResult reading = ReadResult.of(unfold(text));

        assertThat(reading.badRows()).isEmpty();
        assertThat(brief(reading)).isEqualTo(events);
    }

    @ParameterizedTest(name = "{0}")
    @CsvFileSource(resources = "exports-refused.txt", delimiter = '‖', quoteCharacter = '`', encoding = "UTF-8")
    void isRefusedWithItsCause(String writer, String text, String cause, String options, String events) {
        String refusal;
        try {
            refusal = ReadResult.of(unfold(text)).badRows().toString();
        } catch (InputException refused) {
            refusal = refused.getMessage();
        }

        assertThat(refusal).contains(cause);
        if (options != null) {
            ReadResult reading = ReadResult.of(unfold(text), options.split(" ", -1));
            assertThat(reading.badRows()).isEmpty();
            assertThat(brief(reading)).isEqualTo(events);
        }
    }

    @Test
    void strayQuotesFarIntoAFileDoNotSwallowRows() {
        String text = "from\tto\tbody\n" + "ann\tbo\thello\n".repeat(5000) + "bo\tcy\t\"so\ncy\tdi\t30\"\n";

        assertThatThrownBy(() -> ReadResult.of(text)).hasMessageContainingAll("line 5002", "--quotes no");
        assertThat(ReadResult.of(text, "quotes=no").events()).hasSize(5002);
    }

    @Test
    void aFieldOrAFloatMayComeAfterTheSample() {
        String objects = "{\"from\":1,\"to\":2}\n".repeat(25_000) + "{\"from\":1,\"to\":3,\"count\":4}";

        assertThat(brief(ReadResult.of(objects))).endsWith(" 1>3*4.0");
        assertThat(brief(ReadResult.of("from,to\n" + "1,2\n".repeat(25_000) + "1,3.0")))
                .endsWith(" 1>3");
    }

    @Test
    void aListInsideADocumentMayBeLongerThanAnyRow() {
        String links = IntStream.range(0, 60_000)
                .mapToObj(at -> "{\"source\":" + at + ",\"target\":0}")
                .collect(Collectors.joining(",", "{\"graph\":{},\"links\":[", "],\"nodes\":[]}"));

        assertThat(ReadResult.of(links).events()).hasSize(60_000);
    }

    private static String unfold(String text) {
        return text.replace('¶', '\n').replace('⇥', '\t');
    }

    private static String brief(ReadResult reading) {
        return reading.events().stream()
                .map(event -> event.source() + ">" + event.target()
                        + (event.relation().equals(Event.DEFAULT_RELATION) ? "" : ":" + event.relation())
                        + (event.weight() == 1 ? "" : "*" + event.weight())
                        + (event.timed() ? "@" + Timestamps.format(event.time()).replace("T00:00:00Z", "") : ""))
                .collect(Collectors.joining(" "));
    }
}
