package dev.weft.train.fit;

import dev.weft.model.FittedTensor;
import dev.weft.nort.Penalty;
import java.util.List;

/**
 * What a solver gives, before it is made a model.
 *
 * @param convergence the objective after each iteration
 * @param lossAtZero the objective of predicting nothing
 */
record FitResult(
        FittedTensor tensor, Penalty penalty, List<Double> convergence, double lossAtZero, List<String> notes) {
    static FitResult nothingToLearn(FitInput input) {
        return new FitResult(
                FittedTensor.zeros(input.ties().users(), input.ties().relations()),
                Penalty.none(),
                List.of(),
                0,
                List.of());
    }

    /** The last objective, as a share of that at zero. */
    double relativeLoss() {
        return lossAtZero == 0 ? 0 : convergence.get(convergence.size() - 1) / lossAtZero;
    }
}
