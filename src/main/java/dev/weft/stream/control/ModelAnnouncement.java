package dev.weft.stream.control;

import dev.weft.model.ModelSummary;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model that a trainer has announced.
 *
 * @param file its name on every node's disk. It has a random part, since a deposed trainer may have saved another model
 *     of the same version.
 * @param rejection why it must not serve, in which case there is no file; null for a good model
 * @param bytes the file's size; 0 if there is none, or if release 0.1.0 trained the model
 * @param cut null if release 0.1.0 trained the model
 */
public record ModelAnnouncement(
        ModelSummary summary,
        String file,
        @Nullable String rejection,
        long bytes,
        @Nullable Cut cut) {
    /**
     * Where the stream stood when the model's cells were taken.
     *
     * @param offsets for each partition of the cells' changelog, that of the first record which the model lacks
     * @param events how many had been applied
     * @param pending how many records were still waiting, in Kafka or in a file that was being loaded
     */
    public record Cut(List<Long> offsets, long events, long pending) {}

    public long version() {
        return summary.version();
    }
}
