package dev.weft.nort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weft.nort.Penalty.Kind;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds every solver to {@link PlainSolver}, iterate by iterate. */
class ReferenceTest {
    private static final int ITERATIONS = 7;
    private static final int RANK = 6;

    /** Two sides are longer than the basis, so their SVDs are partial. The third's is exact. */
    private static final SparseTensor TENSOR =
            Planted.of(new Shape(19, 27, 7), 3, 0.4, 0).observed();

    static Stream<Arguments> everyPenaltyModeAndObjective() {
        List<int[]> axes = List.of(new int[] {1}, new int[] {0, 1}, new int[] {0, 1, 2});
        return Arrays.stream(Kind.values())
                .flatMap(kind -> axes.stream()
                        .flatMap(chosen -> Stream.of(0.0, 0.1).map(weight -> Arguments.of(kind, chosen, weight))));
    }

    static Stream<int[]> otherAxes() {
        return Stream.of(new int[] {0}, new int[] {2}, new int[] {0, 2}, new int[] {1, 2});
    }

    @ParameterizedTest
    @MethodSource("everyPenaltyModeAndObjective")
    void nortFollowsThePlainAlgorithm(Kind kind, int[] axes, double zeroWeight) {
        PlainSolver plain = compare(Nort.defaults().axes(axes), Solver.NORT, kind, zeroWeight, 1.01);
        assertThat(plain.extrapolations()).as("steps that used momentum").isPositive();
    }

    @ParameterizedTest
    @MethodSource("otherAxes")
    void soDoesItOnAnyAxes(int[] axes) {
        compare(Nort.defaults().axes(axes), Solver.NORT, Kind.LSP, 0.1, 1.01);
    }

    @ParameterizedTest
    @MethodSource("everyPenaltyModeAndObjective")
    void snortAndGdpanTakeTheSameSteps(Kind kind, int[] axes, double zeroWeight) {
        compare(Nort.defaults().axes(axes), Solver.SNORT, kind, zeroWeight, 1.01);
        compare(Nort.defaults().axes(axes), Solver.GDPAN, kind, zeroWeight, 1.01);
    }

    @Test
    void paApgAddsNesterovsMomentum() {
        compare(Nort.defaults().modes(2), Solver.PA_APG, Kind.NUCLEAR, 0, 1.01);
        compare(Nort.defaults().modes(3), Solver.PA_APG, Kind.NUCLEAR, 0.1, 1.01);
    }

    @ParameterizedTest
    @EnumSource(names = {"LSP", "CAPPED_L1"})
    void thePapersStepCanBeAskedFor(Kind kind) {
        double lipschitz = kind == Kind.LSP ? 1 / 4.0 : 1;
        compare(Nort.defaults().modes(2).paperTau(), Solver.NORT, kind, 0, 1.01 * (1 + 2 * lipschitz));
    }

    private static PlainSolver compare(Nort settings, Solver solver, Kind kind, double zeroWeight, double tau) {
        Penalty penalty = kind.atCutoff(4, 20, 10);
        Nort shared = settings.rank(RANK).zeroWeight(zeroWeight).tolerance(0);
        Factorization start = shared.iterations(1).fit(TENSOR, penalty).factors();
        PlainSolver plain = new PlainSolver(TENSOR, start, solver, penalty, zeroWeight, tau, RANK);
        for (int iterations = 1; iterations <= ITERATIONS; iterations++) {
            plain.step();
            Fit fit = shared.solver(solver)
                    .warmStart(start)
                    .iterations(iterations)
                    .fit(TENSOR, penalty);
            double[] cells = PlainSolver.cellsOf(fit.factors());
            assertThat(IntStream.range(0, cells.length)
                            .mapToDouble(at -> Math.abs(cells[at] - plain.cells()[at]))
                            .max()
                            .orElseThrow())
                    .as("the largest difference of %s after %d iterations", solver, iterations)
                    .isLessThan(2e-3);
            assertThat(fit.history().get(iterations - 1).objective())
                    .isCloseTo(plain.objective(), withinPercentage(0.01));
        }
        assertThat(Arrays.stream(plain.cells()).max().orElseThrow()).isGreaterThan(1);
        return plain;
    }
}
