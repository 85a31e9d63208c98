package dev.weft.train;

import dev.weft.model.Model;
import org.jspecify.annotations.Nullable;

/** The service's training policy. */
public final class Retrainer {
    /**
     * What a run made.
     *
     * @param rejection why the model should not be activated; null if it should
     */
    public record Outcome(Model model, @Nullable String rejection) {}

    public Retrainer(TrainSettings settings, Monitor monitor) {}

    public boolean isDue(CellTable table, @Nullable Model latest) {
        return false;
    }

    public Outcome retrain(CellTable table, @Nullable Model latest, long version) {
        throw new UnsupportedOperationException();
    }

    public boolean wantsTuning(@Nullable Model latest) {
        return false;
    }

    public Outcome tune(CellTable table, Model latest, long version) {
        throw new UnsupportedOperationException();
    }
}
