package dev.weft.http;

import dev.weft.event.Event;
import dev.weft.event.file.BadRow;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;

/** {@code POST /v1/events}: all of the body's events, or none. */
record EventsEndpoint(Backend backend, Workers workers, HttpSettings.Limits limits, Metrics metrics)
        implements Endpoint {
    @Override
    public Future<Answer> answer(Call call) {
        boolean skipBadRows = call.query().flag("skip-bad-rows");
        return workers.run(() -> {
            long now = System.currentTimeMillis();
            Upload upload = Upload.read(call, limits);
            long bad = upload.report().badRows();
            if (upload.events().isEmpty() && bad == 0 && !isEmptyArray(call)) {
                throw Problem.badField("body", "the body holds no events: a table needs a header and a row under it");
            }
            if (bad > 0 && !skipBadRows) {
                throw refusal(upload);
            }
            List<Event> events =
                    upload.events().stream().map(event -> event.orAt(now)).toList();
            backend.publish(events);
            metrics.accepted(events.size());
            return Answer.json(202, skipBadRows ? new Skipping(events.size(), bad) : Map.of("accepted", events.size()));
        });
    }

    private static boolean isEmptyArray(Call call) {
        return call.body().toString().matches("\\s*\\[\\s*]\\s*");
    }

    private static Problem refusal(Upload upload) {
        BadRow first = upload.errors().get(0);
        long others = upload.report().badRows() - 1;
        String detail = "row " + first.row() + ", on " + first + (others == 0 ? "" : " (and " + others + " more)")
                + "; nothing was sent";
        return new Problem(400, detail, Map.of("field", first.field(), "errors", upload.errors()));
    }

    private record Skipping(int accepted, long skipped) {}
}
