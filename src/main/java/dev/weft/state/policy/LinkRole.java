package dev.weft.state.policy;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** What a link is used for. */
public enum LinkRole {
    /** A sign of liking, which may shape anyone's list. */
    PUBLIC,
    /** A sign of liking that shapes only its source's own list. */
    PRIVATE,
    /** While it lives, neither user is suggested to the other. */
    NEGATIVE,
    /** Stored, and used for nothing. */
    IGNORED;

    /**
     * The role of one link in a relation that has this role.
     *
     * @param belowZero whether its total weight is, under the {@code links} objective
     */
    public LinkRole of(boolean belowZero, boolean sourceHidden) {
        if (this == IGNORED || this == NEGATIVE) {
            return this;
        }
        return belowZero ? NEGATIVE : sourceHidden ? PRIVATE : this;
    }

    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
