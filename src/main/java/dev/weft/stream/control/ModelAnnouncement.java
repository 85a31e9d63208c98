package dev.weft.stream.control;

import dev.weft.model.ModelSummary;
import org.jspecify.annotations.Nullable;

/**
 * A model that a trainer has announced.
 *
 * @param file its name on every node's disk. It has a random part, since a deposed trainer may have saved another model
 *     of the same version.
 * @param rejection why it must not serve, in which case there is no file; null for a good model
 */
public record ModelAnnouncement(
        ModelSummary summary, String file, @Nullable String rejection) {
    public long version() {
        return summary.version();
    }
}
