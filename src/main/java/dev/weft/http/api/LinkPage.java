package dev.weft.http.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A page of one user's live cells.
 *
 * @param next an opaque cursor for the following page, or null on the last
 */
public record LinkPage(List<Link> items, @Nullable String next) {
    /** One cell, seen from the user: {@code other} is its far end. */
    public record Link(String other, String relation, double weight) {}

    /** From the user, or to them. */
    public enum Direction {
        OUT,
        IN
    }
}
