package dev.weft.nort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.weft.nort.Penalty.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The API's promises: seeds, warm starts, progress, cancelling and refusals. */
class NortTest {
    private static final Planted PLANTED = Planted.of(new Shape(60, 50, 5), 3, 0.4, 0);
    private static final SparseTensor TENSOR = PLANTED.observed();
    private static final Penalty PENALTY = Kind.LSP.atCutoff(8);
    private static final Nort NORT = Nort.defaults().rank(8);

    @Test
    void aSeedGivesTheSameBitsOnAnyNumberOfThreads() {
        SparseTensor tall = Planted.of(new Shape(2500, 40, 3), 3, 0.15, 0).observed();
        Nort brief = NORT.iterations(6).zeroWeight(0.1);
        Factor one = brief.threads(1).fit(tall, PENALTY).factors().factors().get(1);
        Factor five = brief.threads(5).fit(tall, PENALTY).factors().factors().get(1);
        Factor reseeded = brief.seed(2).fit(tall, PENALTY).factors().factors().get(1);

        assertThat(five.left()).isEqualTo(one.left());
        assertThat(five.right()).isEqualTo(one.right());
        assertThat(reseeded.left()).isNotEqualTo(one.left());
    }

    @Test
    void aScaledFitIsShownTheTensorsSingularValuesAndUsesThePenaltyChosen() {
        Nort whole = NORT.zeroWeight(1).tau(1).axes(0);
        double[] exact =
                whole.fit(TENSOR, Penalty.none()).factors().factors().get(0).singularValues();

        Fit fit = whole.fitScaled(TENSOR, values -> {
            assertThat(values[0]).isCloseTo(exact[0], within(exact[0] / 1000));
            return new Penalty(Kind.NUCLEAR, (values[1] + values[2]) / 2, 0);
        });

        assertThat(fit.factors().ranks()).containsExactly(2);
        assertThat(fit.penalty().lambda()).isBetween(exact[2], exact[1]);
    }

    @Test
    void factorsAreSingularVectors() {
        Factor factor = NORT.fit(TENSOR, PENALTY).factors().factors().get(0);
        for (int p = 0; p < factor.width(); p++) {
            for (int q = 0; q <= p; q++) {
                double lengths = factor.singularValues()[p] * factor.singularValues()[q];
                assertThat(columnDot(factor.left(), factor.width(), p, q)).isCloseTo(p == q ? 1 : 0, within(1e-4));
                assertThat(columnDot(factor.right(), factor.width(), p, q) / lengths)
                        .isCloseTo(p == q ? 1 : 0, within(1e-3));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aWarmStartKeepsEveryIndexAsTheTensorGrows(int modes) {
        SparseTensor.Builder smaller = SparseTensor.builder(57, 46, 4);
        for (int cell = 0; cell < TENSOR.size(); cell++) {
            if (TENSOR.index(0, cell) < 57 && TENSOR.index(1, cell) < 46 && TENSOR.index(2, cell) < 4) {
                smaller.add(TENSOR.index(0, cell), TENSOR.index(1, cell), TENSOR.index(2, cell), TENSOR.value(cell));
            }
        }
        SparseTensor old = smaller.build();
        Factorization start = NORT.modes(modes).fit(old, PENALTY).factors();

        Nort warm = NORT.rank(20).warmStart(start);
        assertThat(warm.tolerance(0)
                        .iterations(1)
                        .fit(TENSOR, PENALTY)
                        .factors()
                        .rmse(old))
                .isLessThan(start.rmse(old) + 0.05);
        Factorization grown = warm.fit(TENSOR, PENALTY).factors();
        assertThat(grown.factors()).hasSize(modes);
        assertThat(grown.rmse(PLANTED.hidden())).isLessThan(0.2);
    }

    @ParameterizedTest
    @EnumSource
    void aWarmStartIsLeftAsItWas(Solver solver) {
        Factorization start = NORT.iterations(3).fit(TENSOR, PENALTY).factors();
        double[] before = PlainSolver.cellsOf(start);

        NORT.solver(solver).warmStart(start).iterations(5).fit(TENSOR, Kind.NUCLEAR.atCutoff(1));

        assertThat(PlainSolver.cellsOf(start)).isEqualTo(before);
    }

    @Test
    void momentumAndWarmStartsSaveIterations() {
        Fit cold = NORT.fit(TENSOR, PENALTY);

        assertThat(cold.converged()).isTrue();
        assertThat(cold.history().size())
                .isLessThan(
                        NORT.solver(Solver.SNORT).fit(TENSOR, PENALTY).history().size());
        assertThat(NORT.warmStart(cold.factors()).fit(TENSOR, PENALTY).history())
                .hasSizeLessThanOrEqualTo(5);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 5})
    void aWarmStartThatGainsRankKeepsToTheIterationLimit(int limit) {
        Factorization start = NORT.rank(1).fit(TENSOR, PENALTY).factors();

        assertThat(NORT.rank(8)
                        .warmStart(start)
                        .iterations(limit)
                        .fit(TENSOR, PENALTY)
                        .history())
                .hasSize(limit);
    }

    @Test
    void progressIsReportedUntilTheFitIsCancelled() {
        List<Progress> seen = new ArrayList<>();
        Nort watched = NORT.onProgress(seen::add).cancelWhen(() -> seen.size() == 3);

        assertThatExceptionOfType(CancellationException.class).isThrownBy(() -> watched.complete(TENSOR, Kind.LSP));
        assertThat(seen).extracting(Progress::iteration).containsExactly(1, 2, 3);
    }

    @Test
    void aTimeLimitReturnsWhatThereIs() {
        Fit fit = NORT.timeLimit(Duration.ZERO).fit(TENSOR, PENALTY);

        assertThat(fit.history()).hasSize(1);
        assertThat(fit.converged()).isFalse();
    }

    @ParameterizedTest
    @EnumSource
    void aRunThatDivergesSaysSoAndReturnsNothing(Solver solver) {
        assertThatExceptionOfType(DivergedException.class)
                .isThrownBy(() -> NORT.solver(solver).tau(0.1).fit(TENSOR, Penalty.none()))
                .withMessageContainingAll("diverged", "tau");
    }

    @ParameterizedTest
    @EnumSource(names = {"GDPAN", "PA_APG"})
    void aDenseSolverRefusesWhatWillNotFit(Solver solver) {
        SparseTensor wide =
                SparseTensor.builder(50_000, 50_000, 2).add(1, 2, 0, 1).build();

        assertThatExceptionOfType(TooLargeException.class)
                .isThrownBy(() -> NORT.solver(solver).fit(wide, Penalty.none()))
                .withMessageContainingAll("50000 × 50000 × 2", "use NORT");
        assertThat(NORT.iterations(2).fit(wide, Penalty.none()).factors().predict(1, 2, 0))
                .isCloseTo(1, within(0.01));
    }

    @Test
    void theThirdModeIsLeftOutWhereItCannotFit() {
        Shape social = new Shape(100_000, 100_000, 12);

        assertThat(NORT.modes(3).bytesNeeded(social, 1000)).isEqualTo(Long.MAX_VALUE);
        assertThat(NORT.bytesNeeded(social, 1000)).isEqualTo(NORT.modes(2).bytesNeeded(social, 1000));
    }

    @Test
    void badInputIsRefusedByName() {
        SparseTensor twice =
                SparseTensor.builder(2, 3, 4).add(1, 2, 3, 1).add(1, 2, 3, 2).build();
        Factorization fitted = NORT.iterations(1).fit(TENSOR, PENALTY).factors();

        refused(() -> SparseTensor.builder(2, 0, 4), "at least 1");
        refused(() -> SparseTensor.builder(2, 3, 4).add(0, 3, 0, 1), "index j = 3");
        refused(() -> SparseTensor.builder(2, 3, 4).add(-1, 0, 0, 1), "index i = -1");
        refused(() -> SparseTensor.builder(2, 3, 4).add(0, 1, 2, Double.NaN), "cell (0, 1, 2) is NaN");
        refused(() -> SparseTensor.builder(2, 3, 4).add(0, 1, 2, 1e300), "rescale");
        refused(() -> SparseTensor.builder(2, 3, 4).build(), "empty");
        refused(() -> twice.withValues(new float[1]), "expected 2 values");
        refused(() -> NORT.fit(twice, PENALTY), "cell (1, 2, 3) was added twice");
        refused(() -> NORT.solver(Solver.GDPAN).fit(twice, PENALTY), "cell (1, 2, 3) was added twice");
        refused(() -> NORT.solver(Solver.PA_APG).fit(TENSOR, PENALTY), "only the nuclear penalty");
        refused(
                () -> NORT.warmStart(fitted)
                        .fit(Planted.of(new Shape(9, 9, 9), 1, 0.5, 0).observed(), PENALTY),
                "larger");
        refused(() -> fitted.predict(0, 0, 5), "index k = 5");
        refused(() -> new Factorization(new Shape(9, 9, 9), 0, fitted.factors()), "axis 0");
        refused(() -> NORT.rank(0), "rank");
        refused(() -> NORT.modes(4), "modes");
        refused(() -> NORT.axes(0, 0), "axes");
        refused(() -> NORT.zeroWeight(Double.NaN), "zeroWeight");
        refused(() -> NORT.tau(0), "tau");
    }

    private static void refused(ThrowingCallable call, String words) {
        assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(words);
    }

    private static double columnDot(float[] matrix, int width, int p, int q) {
        double sum = 0;
        for (int row = 0; row < matrix.length; row += width) {
            sum += (double) matrix[row + p] * matrix[row + q];
        }
        return sum;
    }
}
