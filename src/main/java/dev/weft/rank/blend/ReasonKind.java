package dev.weft.rank.blend;

import java.util.Locale;

/** The kinds of reason into which an explanation groups the features. */
public enum ReasonKind {
    /** The factorization, and what the user's peers link to. */
    SIMILAR,
    MUTUAL,
    INBOUND,
    OUTBOUND,
    TRENDING,
    POPULAR,
    /** About the asking user, and so the same for every target. */
    CONTEXT;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
