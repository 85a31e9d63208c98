package dev.weft.rank.query;

import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A request for one user's list.
 *
 * @param relation null for all relations together
 * @param exclude targets to leave out
 * @param candidates if not empty, the only targets to rank
 * @param activeWithin only targets who sent a link this recently; null for the setting's default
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
        Ranker ranker,
        @Nullable Duration activeWithin) {

    public Query {
        if (k < 1) {
            throw new BadQueryException("k", "k must be 1 or more, not " + k);
        }
    }

    /** With no limit of its own on how lately a target was active. */
    public Query(
            String user,
            @Nullable String relation,
            int k,
            Set<String> exclude,
            Set<String> candidates,
            @Nullable String cursor,
            boolean explain,
            Ranker ranker) {
        this(user, relation, k, exclude, candidates, cursor, explain, ranker, null);
    }

    /** The first {@code k} by the default ranker. */
    public static Query of(String user, @Nullable String relation, int k) {
        return new Query(user, relation, k, Set.of(), Set.of(), null, false, Ranker.BLEND);
    }

    public Query by(Ranker other) {
        return new Query(user, relation, k, exclude, candidates, cursor, explain, other, activeWithin);
    }

    public Query after(@Nullable String next) {
        return new Query(user, relation, k, exclude, candidates, next, explain, ranker, activeWithin);
    }

    public Query explained() {
        return new Query(user, relation, k, exclude, candidates, cursor, true, ranker, activeWithin);
    }

    public Query activeWithin(@Nullable Duration time) {
        return new Query(user, relation, k, exclude, candidates, cursor, explain, ranker, time);
    }
}
