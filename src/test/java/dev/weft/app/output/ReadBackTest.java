package dev.weft.app.output;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.event.file.BadRow;
import dev.weft.event.file.EventReader;
import dev.weft.event.file.table.ReadOptions;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is printed for other programs reads back the same. */
class ReadBackTest {
    private static final ResultLayout<Event> LAYOUT = ResultLayout.of(
            List.of("source", "target", "weight", "timestamp"),
            event -> List.of(List.of(event.source(), event.target(), event.weight(), event.time())));

    @ParameterizedTest
    @CsvSource({"PARQUET, 0", "PARQUET, 3", "PARQUET, 70000", "CSV, 3"})
    void rowsSurvive(OutputFlags.Format format, int count) throws IOException {
        List<Event> events = IntStream.range(0, count)
                .mapToObj(at -> Event.link("用户" + at, "NULL", "link")
                        .withWeight(at / 4.0)
                        .at(1_600_000_000_000L + at))
                .toList();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        OutputFlags flags = new OutputFlags(new Terminal(System.in, out, System.err, false, false));
        flags.setFormat(format);
        try (ResultPrinter<Event> printer = flags.open(LAYOUT)) {
            events.forEach(printer);
        }

        List<Event> read = new ArrayList<>();
        List<BadRow> bad = new ArrayList<>();
        EventReader.read(new ByteArrayInputStream(out.toByteArray()), ReadOptions.DEFAULTS, read::add, bad::add);

        assertThat(bad).isEmpty();
        assertThat(read).isEqualTo(events);
    }
}
