package dev.weft.rank.query;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A request for one user's list.
 *
 * @param relation null for all relations together
 * @param exclude targets to leave out
 * @param candidates if not empty, the only targets to rank
 * @param cursor the {@code next} of the page before
 */
public record Query(
        String user,
        @Nullable String relation,
        int k,
        Set<String> exclude,
        Set<String> candidates,
        @Nullable String cursor,
        boolean explain,
        Ranker ranker) {

    public Query {
        if (k < 1) {
            throw new BadQueryException("k", "k must be 1 or more, not " + k);
        }
    }

    /** The first {@code k} by the default ranker. */
    public static Query of(String user, @Nullable String relation, int k) {
        return new Query(user, relation, k, Set.of(), Set.of(), null, false, Ranker.BLEND);
    }

    public Query by(Ranker other) {
        return new Query(user, relation, k, exclude, candidates, cursor, explain, other);
    }

    public Query after(@Nullable String next) {
        return new Query(user, relation, k, exclude, candidates, next, explain, ranker);
    }

    public Query explained() {
        return new Query(user, relation, k, exclude, candidates, cursor, true, ranker);
    }
}
