package dev.weft.http.exchange;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;
import java.io.InputStream;
import java.util.Locale;
import java.util.Map;

/**
 * A request that has been let in and read to its end.
 *
 * @param uri the path and query, all ASCII
 * @param contentType in lower case, and empty if none was sent
 * @param fromNode whether another node passed it on, in which case it is not passed on again
 * @param memory its share of the heap, which already counts the body
 */
public record ApiRequest(
        String uri,
        RequestFields query,
        Map<String, String> pathValues,
        String contentType,
        Buffer body,
        boolean fromNode,
        MemoryBudget.Lease memory) {

    public static ApiRequest of(RoutingContext context, Buffer body, boolean fromNode, MemoryBudget.Lease memory) {
        String uri = escapeRawBytes(context.request().uri());
        String type = context.request().getHeader(HttpHeaders.CONTENT_TYPE);
        return new ApiRequest(
                uri,
                RequestFields.ofUri(uri),
                context.pathParams(),
                type == null ? "" : type.toLowerCase(Locale.ROOT),
                body,
                fromNode,
                memory);
    }

    /** The body from its start, with no copy made. */
    InputStream openBody() {
        return new BufferStream(body);
    }

    /** curl sends non-ASCII text unescaped, and it arrives here as one character for each byte. */
    private static String escapeRawBytes(String uri) {
        StringBuilder ascii = new StringBuilder(uri.length());
        for (int at = 0; at < uri.length(); at++) {
            char next = uri.charAt(at);
            if (next < 0x80) {
                ascii.append(next);
            } else {
                ascii.append('%').append(Integer.toHexString(next));
            }
        }
        return ascii.toString();
    }
}
