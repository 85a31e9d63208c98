package dev.weft.http.data;

import com.fasterxml.jackson.databind.util.RawValue;
import dev.weft.event.EventJson;
import dev.weft.event.file.BadRow;
import dev.weft.event.file.ReadReport;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.http.exchange.ApiRequest;
import dev.weft.http.exchange.ApiResponse;
import dev.weft.http.exchange.Endpoint;
import dev.weft.http.exchange.UploadReader;
import io.vertx.core.Future;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;

/** {@code POST /v1/events/preview}: how a body would be understood, with nothing sent. */
public record PreviewEndpoint(UploadReader uploads) implements Endpoint {
    private static final int SAMPLE = 8;

    private record Reply(
            long events, long badRows, List<String> inferred, List<RawValue> sample, List<BadRow> errors) {}

    @Override
    public Set<String> parameters() {
        return ReadOptions.NAMES;
    }

    @Override
    public Future<ApiResponse> answer(ApiRequest request) {
        return uploads.read(request, SAMPLE).map(upload -> {
            List<RawValue> sample = upload.events().stream()
                    .map(event -> new RawValue(new String(EventJson.toBytes(event), StandardCharsets.UTF_8)))
                    .toList();
            ReadReport report = upload.report();
            return ApiResponse.ok(
                    new Reply(report.events(), report.badRows(), report.inferred(), sample, upload.errors()));
        });
    }
}
