package dev.weft.train.fit;

import dev.weft.event.Text;
import dev.weft.model.Hyperparameters;
import java.math.BigDecimal;
import java.util.Locale;

/** One number of the {@link Hyperparameters}, which the user may fix and tuning otherwise chooses. */
public enum TunableParameter {
    RANK(1, 1024, 8, 16, 32, 64, 128),
    ZERO_WEIGHT(0.001, 1, 1, 0.3, 0.1, 0.03, 0.01),
    SHRINKAGE(0.01, 2, 0.15, 0.3, 0.5, 0.7, 0.9),
    MIRROR(0, 1, 1, 0.5, 0.2, 0),
    HALF_LIFE(0, 10, 0, 0.4, 0.15, 0.06, 0.025, 0.01),
    DEGREE_SCALING(0, 1, 0, 0.12, 0.25, 0.38, 0.5),
    POPULARITY(-1, 1, -0.45, -0.3, -0.15, 0, 0.15, 0.3, 0.45);

    private final double min;
    private final double max;

    /** The values that tuning steps through. It tries the later neighbour first. */
    @SuppressWarnings("ImmutableEnumChecker")
    private final double[] grid;

    TunableParameter(double min, double max, double... grid) {
        this.min = min;
        this.max = max;
        this.grid = grid;
    }

    static TunableParameter named(String name) {
        for (TunableParameter parameter : values()) {
            if (parameter.label().equals(name)) {
                return parameter;
            }
        }
        throw new IllegalArgumentException("there is no training setting " + Text.quote(name));
    }

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    double parse(String text) {
        String wanted = (this == RANK ? "a whole number" : "a number") + " from " + plain(min) + " to " + plain(max);
        double value;
        try {
            value = this == RANK ? Integer.parseInt(text) : new BigDecimal(text).doubleValue();
        } catch (NumberFormatException e) {
            throw TrainSettings.refusal(label(), text, wanted);
        }
        if (value < min || value > max) {
            throw TrainSettings.refusal(label(), text, wanted);
        }
        return value;
    }

    static String plain(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }

    double of(Hyperparameters hyperparameters) {
        return switch (this) {
            case RANK -> hyperparameters.rank();
            case ZERO_WEIGHT -> hyperparameters.zeroWeight();
            case SHRINKAGE -> hyperparameters.shrinkage();
            case MIRROR -> hyperparameters.mirror();
            case HALF_LIFE -> hyperparameters.halfLife();
            case DEGREE_SCALING -> hyperparameters.degreeScaling();
            case POPULARITY -> hyperparameters.popularity();
        };
    }

    /** The hyperparameters one place further along the grid, or back for −1; the same hyperparameters at the grid's end. */
    public Hyperparameters step(Hyperparameters hyperparameters, int direction) {
        int nearest = 0;
        for (int place = 1; place < grid.length; place++) {
            if (Math.abs(grid[place] - of(hyperparameters)) < Math.abs(grid[nearest] - of(hyperparameters))) {
                nearest = place;
            }
        }
        int next = nearest + direction;
        return next < 0 || next == grid.length ? hyperparameters : with(hyperparameters, grid[next]);
    }

    /** The hyperparameters with this parameter set to {@code value}. */
    public Hyperparameters with(Hyperparameters hyperparameters, double value) {
        return new Hyperparameters(
                (int) (this == RANK ? value : hyperparameters.rank()),
                this == ZERO_WEIGHT ? value : hyperparameters.zeroWeight(),
                this == SHRINKAGE ? value : hyperparameters.shrinkage(),
                this == MIRROR ? value : hyperparameters.mirror(),
                this == HALF_LIFE ? value : hyperparameters.halfLife(),
                this == DEGREE_SCALING ? value : hyperparameters.degreeScaling(),
                this == POPULARITY ? value : hyperparameters.popularity());
    }
}
