package dev.weft.http;

import com.fasterxml.jackson.databind.util.RawValue;
import dev.weft.event.EventJson;
import dev.weft.event.file.BadRow;
import dev.weft.event.file.ReadReport;
import io.vertx.core.Future;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** {@code POST /v1/events/preview}: how a body would be understood, with nothing sent. */
record PreviewEndpoint(Workers workers, HttpSettings.Limits limits) implements Endpoint {
    private static final int SAMPLE = 8;

    private record Reply(
            long events, long badRows, List<String> inferred, List<RawValue> sample, List<BadRow> errors) {}

    @Override
    public Future<Answer> answer(Call call) {
        return workers.run(() -> {
            Upload upload = Upload.read(call, limits);
            List<RawValue> sample = upload.events().stream()
                    .limit(SAMPLE)
                    .map(event -> new RawValue(new String(EventJson.toBytes(event), StandardCharsets.UTF_8)))
                    .toList();
            ReadReport report = upload.report();
            return Answer.ok(new Reply(report.events(), report.badRows(), report.inferred(), sample, upload.errors()));
        });
    }
}
