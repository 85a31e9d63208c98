package dev.weft.http.exchange;

import dev.weft.event.Event;
import dev.weft.event.file.BadRow;
import dev.weft.event.file.EventReader;
import dev.weft.event.file.ReadReport;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.text.OversizeException;
import dev.weft.http.api.HttpProblem;
import dev.weft.http.api.HttpSettings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A request's body, read as a file of events by the reader that the commands use.
 *
 * @param events the valid ones, in order
 * @param errors the first of the bad rows
 */
public record EventUpload(ReadReport report, List<Event> events, List<BadRow> errors) {
    private static final int MAX_ERRORS = 100;

    /** A compressed body may unpack to this many times the limit on bodies. */
    private static final int MAX_EXPANSION = 4;

    /**
     * Any two words make an edge list, so a client's slip such as {@code [object Object]} would become a link. A body
     * that claims to be JSON, or has a single row, therefore needs a header unless the request says what its columns are.
     */
    public static EventUpload read(ApiRequest request, HttpSettings.Limits limits) {
        if (request.contentType().startsWith("multipart/")) {
            throw new HttpProblem(
                    415, "send the file itself as the body, as curl --data-binary @FILE does, and not a form");
        }
        RequestFields query = request.query();
        Map<String, String> options = new HashMap<>();
        ReadOptions.NAMES.forEach(name -> query.optional(name).ifPresent(value -> options.put(name, value)));
        boolean described = options.containsKey("columns") || options.containsKey("header");
        if (described || !request.contentType().contains("json")) {
            EventUpload inferred = read(request, options, limits);
            if (described || inferred.report().events() + inferred.report().badRows() > 1) {
                return inferred;
            }
        }
        options.put("header", "yes");
        return read(request, options, limits);
    }

    private static EventUpload read(ApiRequest request, Map<String, String> options, HttpSettings.Limits limits) {
        List<Event> events = new ArrayList<>();
        List<BadRow> errors = new ArrayList<>();
        try {
            ReadReport report = EventReader.read(
                    new ByteArrayInputStream(request.body().getBytes()),
                    ReadOptions.parse(options).withMaxBytes(MAX_EXPANSION * limits.bodyBytes()),
                    event -> {
                        requireWithin(limits, events.size() + 1);
                        events.add(event);
                    },
                    bad -> {
                        requireWithin(limits, bad.row());
                        if (errors.size() < MAX_ERRORS) {
                            errors.add(bad);
                        }
                    });
            return new EventUpload(report, events, errors);
        } catch (OversizeException e) {
            throw new HttpProblem(413, String.valueOf(e.getMessage()));
        } catch (IOException | IllegalArgumentException e) {
            throw HttpProblem.badField("body", asParameters(String.valueOf(e.getMessage())));
        }
    }

    private static void requireWithin(HttpSettings.Limits limits, long rows) {
        if (rows > limits.eventsPerRequest()) {
            throw new HttpProblem(
                    413,
                    "the body has over " + limits.eventsPerRequest()
                            + " rows (limits.events-per-request): split it, or use `weft send`");
        }
    }

    /** The reader's advice names the commands' flags, and here the same options are query parameters. */
    private static String asParameters(String advice) {
        String flag = "--(" + String.join("|", ReadOptions.NAMES) + ")\\b";
        return advice.replaceAll("(?<!^)" + flag + " ", "?$1=").replaceAll(flag, "the parameter $1");
    }
}
