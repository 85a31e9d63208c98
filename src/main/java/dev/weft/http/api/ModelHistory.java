package dev.weft.http.api;

import dev.weft.model.ModelSummary;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The models that are kept, and what the trainer is doing.
 *
 * @param entries newest first
 * @param active the model that this node serves, if any
 * @param pinned whether an operator chose it
 * @param trainer whether this node is the one that trains
 * @param training whether a retrain is under way
 * @param failure why the latest retrain failed, or null if it did not
 */
public record ModelHistory(
        List<Entry> entries,
        @Nullable ModelSummary active,
        boolean pinned,
        boolean trainer,
        boolean training,
        @Nullable String failure) {

    /** A model, with the gate's reason if it was refused. */
    public record Entry(ModelSummary summary, @Nullable String rejected) {}
}
