package dev.weft.rank;

import java.util.Locale;

/** The kinds of reason into which an explanation groups the features. */
enum Evidence {
    /** The factorization, and what the user's peers link to. */
    SIMILAR,
    MUTUAL,
    INBOUND,
    OUTBOUND,
    TRENDING,
    POPULAR,
    /** About the asking user, and so the same for every target. */
    CONTEXT;

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
