package dev.weft.http.exchange;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A request that has been let in and read to its end.
 *
 * @param uri the path and query, all ASCII
 * @param contentType in lower case, and empty if none was sent
 * @param fromNode whether another node passed it on, in which case it is not passed on again
 */
public record ApiRequest(
        String uri, Map<String, String> pathValues, String contentType, Buffer body, boolean fromNode) {
    /** curl sends non-ASCII text unescaped, and it arrives here as one character for each byte. */
    private static final Pattern RAW_BYTE = Pattern.compile("[\\x80-\\xFF]");

    public static ApiRequest of(RoutingContext context, Buffer body, boolean fromNode) {
        String uri = RAW_BYTE.matcher(context.request().uri())
                .replaceAll(raw -> "%" + Integer.toHexString(raw.group().charAt(0)));
        String type = context.request().getHeader(HttpHeaders.CONTENT_TYPE);
        return new ApiRequest(
                uri, context.pathParams(), type == null ? "" : type.toLowerCase(Locale.ROOT), body, fromNode);
    }

    public RequestFields query() {
        return RequestFields.ofUri(uri);
    }
}
