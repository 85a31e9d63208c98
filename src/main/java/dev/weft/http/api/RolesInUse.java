package dev.weft.http.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;

/** The relations that have cells, under each role that they have. Names are spelt as in the events. */
public record RolesInUse(
        List<String> mutual,
        List<String> negative,
        @JsonProperty("private") List<String> privateOnes,
        List<String> ignored) {
    public static final RolesInUse NONE = new RolesInUse(List.of(), List.of(), List.of(), List.of());
}
