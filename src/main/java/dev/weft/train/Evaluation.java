package dev.weft.train;

import dev.weft.model.Quality;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a model trained on most of the cells did on the rest.
 *
 * @param quality for {@code links}; null for {@code values}
 * @param errors for {@code values}: Weft's and that of predicting the mean; empty for {@code links}
 * @param notes warnings, such as that the test set is too small to trust
 */
public record Evaluation(
        long trainCells, long testCells, @Nullable Quality quality, List<Rmse> errors, List<String> notes) {

    /** One method's root-mean-square error on the held-out cells. */
    public record Rmse(String method, double rmse) {}

    public static Evaluation of(CellTable table, TrainSettings settings, double holdOut, int k, Monitor monitor) {
        throw new UnsupportedOperationException();
    }
}
