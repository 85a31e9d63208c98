package dev.weft.event.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.Event;
import dev.weft.event.Timestamps;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How times and weights are spelled. A column's values are written with an ampersand between them. */
class ValuesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "2020-09-13T14:26:00Z",
                "2020-09-13 14:26",
                "2020-09-13 14:26:00 UTC",
                "2020-09-13 16:26:00.000 +0200",
                "2020/09/13 14:26:00",
                "13/09/2020 14:26",
                "13.9.2020, 14:26:00",
                "9/13/2020 2:26 PM",
                "9/13/2020 10:26:00 am EDT",
                "13 Sep 2020 14:26",
                "13-Sep-20 14:26",
                "September 13th, 2020 at 2:26 p.m.",
                "Sun, 13 Sep 2020 19:56:00 +0530",
                "Sun Sep 13 14:26:00 +0000 2020",
                "Sun Sep 13 2020 16:26:00 GMT+0200 (Central European Summer Time)",
                "13/Sep/2020:14:26:00 +0000",
                "2020年9月13日 14:26",
                "20200913142600",
                "1600007160",
                "1600007160,0",
                "1.60000716E+12",
                "1600007160000000",
                "1600007160000000000",
            })
    void readsTheUsualSpellingsOfATime(String written) {
        assertThat(times(written)).containsExactly("2020-09-13T14:26:00Z");
    }

    @Test
    void oneClearDateSettlesTheOrderForAll() {
        assertThat(times("03/04/2020&13/04/2020")).containsExactly("2020-04-03T00:00:00Z", "2020-04-13T00:00:00Z");
        assertThat(times("03/04/2020&04/13/2020")).containsExactly("2020-03-04T00:00:00Z", "2020-04-13T00:00:00Z");
        assertThat(column("timestamp", "13/04/2020&04/13/2020").badRows())
                .singleElement()
                .asString()
                .contains("line 3", "day-first");
    }

    @ParameterizedTest
    @CsvSource({
        "03/04/2020, day-first,   2020-04-03T00:00:00Z",
        "03/04/2020, month-first, 2020-03-04T00:00:00Z",
        "13/04/20,   day-first,   2020-04-13T00:00:00Z",
        "44087.5,    serial,      2020-09-13T12:00:00Z",
        "44087.5,    epoch,       1970-01-01T12:14:47.500Z",
    })
    void aTimeInDoubtNeedsTheFlag(String written, String dates, String meant) {
        assertThatThrownBy(() -> times(written)).hasMessageContaining("--dates " + dates);
        assertThat(times(written, "dates=" + dates)).containsExactly(meant);
    }

    @Test
    void theZoneAppliesOnlyToTimesThatNameNone() {
        assertThat(times("2020-01-01 12:00:00&1 July 2020 12:00&2020-01-01T12:00:00Z", "zone=Europe/Oslo"))
                .containsExactly("2020-01-01T11:00:00Z", "2020-07-01T10:00:00Z", "2020-01-01T12:00:00Z");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"soon", "31/02/2020", "2020-09-13 25:00", "2020-09-13 14:26 IST", "14:26", "9999-01-01", "1e99"})
    void aBadTimeIsABadRow(String written) {
        assertThat(column("timestamp", written).badRows())
                .extracting(BadRow::field)
                .containsExactly("timestamp");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            -1.5e2          | -150
            −２             | -2
            1,234.5         | 1234.5
            1.234,5         | 1234.5
            1 234,5         | 1234.5
            1'234           | 1234
            0,125           | 0.125
            1,234&2,5       | 1.234
            1,234&2.5       | 1234
            """)
    void readsTheUsualSpellingsOfAWeight(String written, double first) {
        assertThat(column("weight", written).events().get(0).weight()).isEqualTo(first);
    }

    @Test
    void aWeightInDoubtNeedsTheFlag() {
        assertThatThrownBy(() -> column("weight", "1&1,234")).hasMessageContainingAll("line 3", "--decimal");
        assertThatThrownBy(() -> ReadResult.of("source;target;weight\na;b;1.234"))
                .hasMessageContaining("--decimal");
        assertThat(column("weight", "1.234", "decimal=comma").events())
                .extracting(Event::weight)
                .containsExactly(1234.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"NaN", "Infinity", "1e999", "1d", "0x10", "n/a", "1.2.3", "2.5&2,5"})
    void aBadWeightIsABadRow(String written) {
        assertThat(column("weight", written).badRows())
                .extracting(BadRow::field)
                .containsExactly("weight");
    }

    @Test
    void anEmptyWeightIsOneAndIsCounted() {
        ReadResult reading = column("weight", "2&&");

        assertThat(reading.events()).extracting(Event::weight).containsExactly(2.0, 1.0, 1.0);
        assertThat(reading.inferred()).contains("rows with no weight, given 1: 2");
    }

    private static List<String> times(String values, String... options) {
        ReadResult reading = column("timestamp", values, options);
        assertThat(reading.badRows()).isEmpty();
        return reading.events().stream()
                .map(event -> Timestamps.format(event.time()))
                .toList();
    }

    private static ReadResult column(String name, String values, String... options) {
        String rows = Arrays.stream(values.split("&", -1))
                .map(value -> "\nann\tbo\t" + value)
                .collect(Collectors.joining());
        return ReadResult.of("source\ttarget\t" + name + rows, options);
    }
}
