package dev.weft.nort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.weft.nort.Penalty.Kind;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PenaltyTest {
    private static final int GRID = 4000;

    @Provide
    Arbitrary<Penalty> penalties() {
        return Combinators.combine(
                        Arbitraries.of(Kind.class),
                        Arbitraries.doubles().between(0, 6),
                        Arbitraries.doubles().between(0.05, 5))
                .as((kind, lambda, theta) -> new Penalty(
                        kind,
                        lambda,
                        switch (kind) {
                            case TNN -> Math.floor(theta);
                            case SCAD -> 2 + theta;
                            case MCP -> 1 + theta;
                            default -> theta;
                        }));
    }

    @Property(seed = "1", tries = 3000)
    void noPointOfAFineGridBeatsTheProximalMap(
            @ForAll("penalties") Penalty penalty,
            @ForAll @DoubleRange(max = 20) double s,
            @ForAll @IntRange(max = 5) int position,
            @ForAll @DoubleRange(min = 0.1, max = 5) double step) {
        double best = Double.POSITIVE_INFINITY;
        for (int at = 0; at <= GRID; at++) {
            best = Math.min(best, cost(penalty, s * at / GRID, s, position, step));
        }
        double y = penalty.shrink(s, position, step);
        assertThat(y).isBetween(0.0, s + 1e-12);
        assertThat(cost(penalty, y, s, position, step)).isLessThanOrEqualTo(best + 1e-9);
    }

    @Property(seed = "1", tries = 600)
    void theValueIsTheIntegralOfThePublishedSlope(
            @ForAll("penalties") Penalty penalty,
            @ForAll @DoubleRange(max = 20) double sigma,
            @ForAll @IntRange(max = 5) int position) {
        double integral = 0;
        for (int at = 0; at < GRID; at++) {
            integral += slope(penalty, sigma * (at + 0.5) / GRID, position) * sigma / GRID;
        }
        assertThat(penalty.value(sigma, position)).isCloseTo(integral, within(0.02));
    }

    @ParameterizedTest
    @CsvSource({
        "LSP, -1, 1, lambda",
        "NUCLEAR, NaN, 0, lambda",
        "LSP, 1, 0, theta of lsp",
        "CAPPED_L1, 1, -2, theta of capped-l1",
        "CAPPED_L1, 1, Infinity, theta must be finite",
        "TNN, 1, 1.5, whole number",
        "SCAD, 1, 2, above 2",
        "MCP, 1, 1, above 1"
    })
    void refusesAParameterOutsideItsDomainByName(Kind kind, double lambda, double theta, String words) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Penalty(kind, lambda, theta))
                .withMessageContaining(words);
    }

    private static double cost(Penalty penalty, double y, double s, int position, double step) {
        return (y - s) * (y - s) / 2 + step * penalty.value(y, position);
    }

    private static double slope(Penalty penalty, double sigma, int position) {
        double lambda = penalty.lambda();
        double theta = penalty.theta();
        return switch (penalty.kind()) {
            case LSP -> lambda / (theta + sigma);
            case CAPPED_L1 -> sigma < theta ? lambda : 0;
            case TNN -> position < theta ? 0 : lambda;
            case SCAD -> Math.min(lambda, Math.max(theta * lambda - sigma, 0) / (theta - 1));
            case MCP -> Math.max(lambda - sigma / theta, 0);
            case NUCLEAR -> lambda;
        };
    }
}
