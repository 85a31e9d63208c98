package dev.weft.model;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** What the factorization is fitted to. */
public enum Objective {
    /** Which cells exist: the others count as weak zeros. */
    LINKS,
    /** The weights of the cells that exist, as ratings or measurements. */
    VALUES;

    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
