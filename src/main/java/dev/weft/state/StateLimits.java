package dev.weft.state;

import java.time.Duration;
import java.util.Optional;

/**
 * What the stores keep. Every node of a cluster should be given the same.
 *
 * @param quietPeriod how long a removed link is not suggested again
 * @param maxAge how long a cell outlives its last event; empty for ever
 * @param maxRelations how many relations may have cells
 */
public record StateLimits(Duration quietPeriod, Optional<Duration> maxAge, int maxRelations) {
    /** Why an event cannot bring one more relation. */
    public String tooManyRelations(String quotedName) {
        return "relation " + quotedName + " would be one more than the limit of " + maxRelations
                + ": use a relation that exists, or raise limits.relations";
    }
}
