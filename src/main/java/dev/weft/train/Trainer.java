package dev.weft.train;

import dev.weft.model.Model;
import org.jspecify.annotations.Nullable;

/** Makes one model from a table of cells. */
public final class Trainer {
    public Trainer(TrainSettings settings, Monitor monitor) {}

    public Model train(CellTable table, @Nullable Model warmStart) {
        throw new UnsupportedOperationException();
    }
}
