package dev.weft.http.data;

import dev.weft.event.Event;
import dev.weft.event.file.BadRow;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.http.api.Backend;
import dev.weft.http.api.HttpProblem;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.EventUpload;
import dev.weft.http.exchange.ProcessMetrics;
import dev.weft.http.exchange.UploadReader;
import dev.weft.http.exchange.WorkerPool;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code POST /v1/events}: all of the body's events, or none. */
public record EventsEndpoint(Backend backend, UploadReader uploads, WorkerPool workers, ProcessMetrics metrics)
        implements Endpoint {
    private static final String SKIP_BAD_ROWS = "skip-bad-rows";
    private static final Set<String> PARAMETERS =
            Stream.concat(ReadOptions.NAMES.stream(), Stream.of(SKIP_BAD_ROWS)).collect(Collectors.toUnmodifiableSet());

    @Override
    public Set<String> parameters() {
        return PARAMETERS;
    }

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        boolean skipBadRows = request.query().flag(SKIP_BAD_ROWS);
        // Taken on arrival, so that a file which waits in a queue cannot outrank a removal that was sent after it.
        long now = System.currentTimeMillis();
        return uploads.read(request, Integer.MAX_VALUE)
                .compose(upload -> workers.run(() -> {
                    long bad = upload.report().badRows();
                    if (upload.events().isEmpty() && bad == 0 && !isEmptyArray(request)) {
                        throw HttpProblem.badField(
                                "body", "the body holds no events: a table needs a header and a row under it");
                    }
                    if (bad > 0 && !skipBadRows) {
                        throw refusal(upload);
                    }
                    List<Event> events = upload.events().stream()
                            .map(event -> event.arrivedAt(now))
                            .toList();
                    backend.publish(events);
                    metrics.accepted(events.size());
                    return ApiResponse.json(
                            202, skipBadRows ? new Skipping(events.size(), bad) : Map.of("accepted", events.size()));
                }));
    }

    private static boolean isEmptyArray(ApiRequest request) {
        return request.body().toString().matches("\\s*\\[\\s*]\\s*");
    }

    private static HttpProblem refusal(EventUpload upload) {
        BadRow first = upload.errors().get(0);
        long others = upload.report().badRows() - 1;
        String detail = "row " + first.row() + ", on " + first + (others == 0 ? "" : " (and " + others + " more)")
                + "; nothing was sent";
        return new HttpProblem(400, detail, Map.of("field", first.field(), "errors", upload.errors()));
    }

    private record Skipping(int accepted, long skipped) {}
}
