package dev.weft.http.access;

import dev.weft.http.api.HttpProblem;
import dev.weft.http.api.HttpSettings;
import io.netty.util.NetUtil;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/**
 * Keeps web pages of other origins away from a keyless server. With keys there is nothing to do, since a browser never
 * adds one by itself.
 */
public final class OriginCheck {
    private final Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    private final boolean keyless;

    public OriginCheck(HttpSettings settings, String advertisedHost) {
        keyless = settings.access().isKeyless();
        names.add(settings.host());
        names.add(advertisedHost);
        names.addAll(settings.access().allowedHosts());
    }

    void require(HttpServerRequest request) {
        if (!keyless) {
            return;
        }
        HostAndPort authority = request.authority();
        if (authority != null && !isOurs(authority.host())) {
            throw new HttpProblem(
                    403,
                    "without a key, Weft does not answer to the name " + authority.host()
                            + ": add it to access.allowed-hosts, or set a key");
        }
        if (isFromAnotherOrigin(request)) {
            throw new HttpProblem(403, "Weft does not answer web pages of another origin: call it from your server");
        }
    }

    /** A page can become same-origin by pointing its own DNS name here, and such a name always has a dot. */
    private boolean isOurs(String host) {
        return !host.contains(".")
                || NetUtil.isValidIpV4Address(host)
                || NetUtil.isValidIpV6Address(host)
                || host.toLowerCase(Locale.ROOT).endsWith(".localhost")
                || names.contains(host);
    }

    /**
     * Browsers send {@code Sec-Fetch-Site} only over HTTPS and to loopback, and a proxy may rewrite {@code Host}. The two
     * {@code X-} headers settle that case: a page of another origin can set them only after a CORS preflight, which Weft
     * never grants.
     */
    private static boolean isFromAnotherOrigin(HttpServerRequest request) {
        String site = request.getHeader("Sec-Fetch-Site");
        if (site != null) {
            return !site.equals("same-origin") && !site.equals("none");
        }
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        if (origin == null || request.headers().contains("X-Requested-With")) {
            return false;
        }
        String authority = origin.replaceFirst("^https?://", "");
        return !authority.equalsIgnoreCase(request.getHeader(HttpHeaders.HOST))
                && !authority.equalsIgnoreCase(request.getHeader("X-Forwarded-Host"));
    }
}
