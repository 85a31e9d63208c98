package dev.weft.http;

import dev.weft.event.Event;
import dev.weft.event.file.BadRow;
import dev.weft.event.file.EventReader;
import dev.weft.event.file.ReadOptions;
import dev.weft.event.file.ReadReport;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A request's body, read as a file of events by the reader that the commands use.
 *
 * @param errors the first of the bad rows
 */
record Upload(ReadReport report, List<BadRow> errors) {
    private static final int MAX_ERRORS = 100;

    /** A compressed body may unpack to this many times the limit on bodies. */
    private static final int MAX_EXPANSION = 4;

    /** Passes the valid events on, in order. */
    static Upload read(Call call, HttpSettings.Limits limits, Consumer<Event> events) {
        List<BadRow> errors = new ArrayList<>();
        RowLimit rows = new RowLimit(limits.eventsPerRequest());
        try {
            ReadReport report = EventReader.read(
                    new ByteArrayInputStream(call.body().getBytes()),
                    options(call.query()).withMaxBytes(MAX_EXPANSION * limits.bodyBytes()),
                    event -> {
                        rows.count();
                        events.accept(event);
                    },
                    bad -> {
                        rows.count();
                        if (errors.size() < MAX_ERRORS) {
                            errors.add(bad);
                        }
                    });
            return new Upload(report, errors);
        } catch (IOException | IllegalArgumentException e) {
            throw Problem.badField("body", asParameters(String.valueOf(e.getMessage())));
        }
    }

    private static ReadOptions options(Fields query) {
        Map<String, String> given = new HashMap<>();
        ReadOptions.NAMES.forEach(name -> query.optional(name).ifPresent(value -> given.put(name, value)));
        return ReadOptions.parse(given);
    }

    /** The reader's advice names the commands' flags, and here the same options are query parameters. */
    private static String asParameters(String advice) {
        return advice.replaceAll("--(" + String.join("|", ReadOptions.NAMES) + ")\\b", "the parameter $1");
    }

    private static final class RowLimit {
        private final int most;
        private int seen;

        RowLimit(int most) {
            this.most = most;
        }

        void count() {
            if (++seen > most) {
                throw new Problem(
                        413,
                        "the body has over " + most
                                + " rows (limits.events-per-request): split it, or use `weft send`");
            }
        }
    }
}
