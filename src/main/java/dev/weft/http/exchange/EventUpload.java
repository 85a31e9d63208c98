package dev.weft.http.exchange;

import dev.weft.event.Event;
import dev.weft.event.file.BadRow;
import dev.weft.event.file.ReadReport;
import java.util.List;

/**
 * A request's body, as {@link UploadReader} understood it.
 *
 * @param events the valid ones in order, or as many of them as were asked for
 * @param errors the first of the bad rows
 */
public record EventUpload(ReadReport report, List<Event> events, List<BadRow> errors) {}
