package dev.weft.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides what the bearer of a key may do. */
final class Keys {
    private static final String BEARER = "Bearer ";
    private static final Set<Scope> EVERY_CLIENT_SCOPE = Set.of(Scope.READ, Scope.WRITE, Scope.ADMIN);

    private final List<Key> keys = new ArrayList<>();
    private final boolean keyless;

    Keys(HttpSettings.Access access, String nodeKey) {
        keyless = access.isKeyless();
        access.readKeys().forEach(key -> keys.add(new Key(key, Set.of(Scope.READ))));
        access.writeKeys().forEach(key -> keys.add(new Key(key, Set.of(Scope.WRITE))));
        access.adminKeys().forEach(key -> keys.add(new Key(key, EVERY_CLIENT_SCOPE)));
        keys.add(new Key(nodeKey, Set.of(Scope.READ, Scope.NODE)));
    }

    /** All that the {@code Authorization} header grants, provided that this includes {@code needed}. */
    Set<Scope> require(Scope needed, @Nullable String authorization) {
        Set<Scope> granted = granted(authorization);
        if (granted.contains(needed)) {
            return granted;
        }
        String scope = needed.name().toLowerCase(Locale.ROOT);
        if (!granted.isEmpty()) {
            throw new Problem(403, "this route needs a key with the " + scope + " scope", Map.of("scope", scope));
        }
        throw new Problem(
                401,
                authorization == null
                        ? "send a key with the " + scope + " scope, as Authorization: Bearer KEY"
                        : "the key in the Authorization header is not one of this server's",
                Map.of("scope", scope));
    }

    private Set<Scope> granted(@Nullable String authorization) {
        Set<Scope> granted = keyless ? EnumSet.copyOf(EVERY_CLIENT_SCOPE) : EnumSet.noneOf(Scope.class);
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
        final Set<Scope> scopes;

        Key(String text, Set<Scope> scopes) {
            this.bytes = text.getBytes(UTF_8);
            this.scopes = scopes;
        }
    }
}
