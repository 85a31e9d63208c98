package dev.weft.http.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weft.http.api.HttpProblem;
import dev.weft.http.api.HttpSettings;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides what the bearer of a key may do. */
public final class ApiKeys {
    private static final String BEARER = "Bearer ";
    private static final Set<AccessScope> EVERY_CLIENT_SCOPE =
            Set.of(AccessScope.READ, AccessScope.WRITE, AccessScope.ADMIN);

    private final List<Key> keys = new ArrayList<>();
    private final boolean keyless;

    public ApiKeys(HttpSettings.Access access, String nodeKey) {
        keyless = access.isKeyless();
        access.readKeys().forEach(key -> keys.add(new Key(key, Set.of(AccessScope.READ))));
        access.writeKeys().forEach(key -> keys.add(new Key(key, Set.of(AccessScope.WRITE))));
        access.adminKeys().forEach(key -> keys.add(new Key(key, EVERY_CLIENT_SCOPE)));
        keys.add(new Key(nodeKey, Set.of(AccessScope.READ, AccessScope.NODE)));
    }

    /** All that the {@code Authorization} header grants, provided that this includes {@code needed}. */
    Set<AccessScope> require(AccessScope needed, @Nullable String authorization) {
        Set<AccessScope> granted = granted(authorization);
        if (granted.contains(needed)) {
            return granted;
        }
        String scope = needed.name().toLowerCase(Locale.ROOT);
        if (!granted.isEmpty()) {
            throw new HttpProblem(403, "this route needs a key with the " + scope + " scope", Map.of("scope", scope));
        }
        throw new HttpProblem(
                401,
                authorization == null
                        ? "send a key with the " + scope + " scope, as Authorization: Bearer KEY"
                        : "the key in the Authorization header is not one of this server's",
                Map.of("scope", scope));
    }

    private Set<AccessScope> granted(@Nullable String authorization) {
        Set<AccessScope> granted = keyless ? EnumSet.copyOf(EVERY_CLIENT_SCOPE) : EnumSet.noneOf(AccessScope.class);
        if (authorization != null && authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            byte[] shown = authorization.substring(BEARER.length()).strip().getBytes(UTF_8);
            for (Key key : keys) {
                // isEqual's time depends only on the length of its first argument, and every key is tried.
                if (MessageDigest.isEqual(shown, key.bytes)) {
                    granted.addAll(key.scopes);
                }
            }
        }
        return granted;
    }

    private static final class Key {
        final byte[] bytes;
        final Set<AccessScope> scopes;

        Key(String text, Set<AccessScope> scopes) {
            this.bytes = text.getBytes(UTF_8);
            this.scopes = scopes;
        }
    }
}
