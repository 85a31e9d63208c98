package dev.weft.http;

import dev.weft.rank.Query;
import dev.weft.rank.Ranker;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads a query for a list, the same way from a URL as from one entry of a batch. */
record Queries(HttpSettings.Limits limits) {
    private static final int DEFAULT_K = 10;
    private static final int MAX_IDS = 10_000;

    Query read(Fields fields) {
        Optional<Set<String>> candidates = ids(fields, "candidate");
        if (candidates.filter(Set::isEmpty).isPresent()) {
            // Taking it for no restriction would show users whom the caller meant to rule out.
            throw Problem.badField("candidate", "candidate is empty: leave it out to rank everyone");
        }
        return new Query(
                fields.id("user"),
                fields.optional("relation").orElse(null),
                k(fields),
                ids(fields, "exclude").orElse(Set.of()),
                candidates.orElse(Set.of()),
                fields.optional("cursor").orElse(null),
                fields.flag("explain"),
                fields.optional("ranker").map(Ranker::parse).orElse(Ranker.BLEND));
    }

    int k(Fields fields) {
        return fields.count("k", DEFAULT_K, limits.k());
    }

    private static Optional<Set<String>> ids(Fields fields, String name) {
        Optional<List<String>> ids = fields.ids(name);
        if (ids.isPresent() && ids.get().size() > MAX_IDS) {
            throw Problem.badField(name, name + " takes at most " + MAX_IDS + " ids");
        }
        return ids.map(Set::copyOf);
    }
}
