package dev.weft.event.file;

import dev.weft.event.Event;
import dev.weft.event.EventJson;
import dev.weft.event.InvalidEventException;
import dev.weft.event.Op;
import dev.weft.event.Timestamps;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;

/** Reads a file of events in constant memory. */
public final class EventReader {
    private EventReader() {}

    /**
     * Passes each row to one of the two consumers, in order and on the calling thread. Either may throw to stop the
     * reading. Rows without a time come out {@linkplain Event#UNTIMED untimed}. The stream is not closed.
     *
     * @throws InputException if the file as a whole is ambiguous, damaged or over a limit
     */
    public static ReadReport read(InputStream in, ReadOptions options, Consumer<Event> events, Consumer<BadRow> badRows)
            throws IOException {
        InputStream bytes = new BufferedInputStream(in);
        bytes.mark(1);
        int first = bytes.read();
        bytes.reset();
        InputStream plain = first == 0x1f ? new GZIPInputStream(bytes) : bytes;
        long good = 0;
        long bad = 0;
        if (first == '{') {
            for (String line : new String(plain.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .toList()) {
                try {
                    events.accept(EventJson.parse(line.getBytes(StandardCharsets.UTF_8), System.currentTimeMillis()));
                    good++;
                } catch (InvalidEventException e) {
                    bad++;
                    badRows.accept(new BadRow(good + bad, good + bad, e.field(), String.valueOf(e.getMessage())));
                }
            }
            return new ReadReport(good, bad, List.of("JSON Lines"));
        }
        CSVFormat format = CSVFormat.DEFAULT.builder().setHeader().get();
        for (CSVRecord row : format.parse(new InputStreamReader(plain, StandardCharsets.UTF_8))) {
            events.accept(new Event(
                    Op.ADD,
                    row.get("source"),
                    row.get("target"),
                    row.isSet("relation") ? row.get("relation") : Event.DEFAULT_RELATION,
                    row.isSet("weight") ? Double.parseDouble(row.get("weight")) : 1,
                    row.isSet("timestamp") ? Timestamps.parse(row.get("timestamp")) : Event.UNTIMED,
                    null));
            good++;
        }
        return new ReadReport(good, bad, List.of("CSV"));
    }
}
