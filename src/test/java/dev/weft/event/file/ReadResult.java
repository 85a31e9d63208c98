package dev.weft.event.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weft.event.Event;
import dev.weft.event.file.table.ReadOptions;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;

/** Everything that reading one file gave. Options are written as {@code name=value}. */
record ReadResult(List<Event> events, List<BadRow> badRows, String inferred) {
    static ReadResult of(String text, String... options) {
        return of(text.getBytes(UTF_8), options);
    }

    static ReadResult of(byte[] bytes, String... options) {
        return of(new ByteArrayInputStream(bytes), options(options));
    }

    static ReadResult of(InputStream in, ReadOptions options) {
        List<Event> events = new ArrayList<>();
        List<BadRow> badRows = new ArrayList<>();
        try {
            ReadReport report = EventReader.read(in, options, events::add, badRows::add);
            return new ReadResult(events, badRows, String.join("; ", report.inferred()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static ReadOptions options(String... options) {
        Map<String, String> given = new HashMap<>();
        for (String option : options) {
            given.put(option.substring(0, option.indexOf('=')), option.substring(option.indexOf('=') + 1));
        }
        return ReadOptions.parse(given);
    }

    static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(plain);
        }
        return packed.toByteArray();
    }

    /** Each event as {@code source>target:relation}. */
    List<String> links() {
        return events.stream()
                .map(e -> e.source() + ">" + e.target() + ":" + e.relation())
                .toList();
    }
}
