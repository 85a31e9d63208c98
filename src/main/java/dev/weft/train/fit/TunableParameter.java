package dev.weft.train.fit;

import dev.weft.event.Text;
import dev.weft.model.Hyperparameters;
import java.math.BigDecimal;
import java.util.Locale;

/** One number of a {@link Hyperparameters}, which the user may fix and tuning otherwise turns. */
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
    private final double[] ladder;

    TunableParameter(double min, double max, double... ladder) {
        this.min = min;
        this.max = max;
        this.ladder = ladder;
    }

    static TunableParameter named(String name) {
        for (TunableParameter knob : values()) {
            if (knob.label().equals(name)) {
                return knob;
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

    double of(Hyperparameters recipe) {
        return switch (this) {
            case RANK -> recipe.rank();
            case ZERO_WEIGHT -> recipe.zeroWeight();
            case SHRINKAGE -> recipe.shrinkage();
            case MIRROR -> recipe.mirror();
            case HALF_LIFE -> recipe.halfLife();
            case DEGREE_SCALING -> recipe.degreeScaling();
            case POPULARITY -> recipe.popularity();
        };
    }

    /** The recipe one rung further along the ladder, or back for −1; the same recipe at the ladder's end. */
    public Hyperparameters step(Hyperparameters recipe, int direction) {
        int nearest = 0;
        for (int rung = 1; rung < ladder.length; rung++) {
            if (Math.abs(ladder[rung] - of(recipe)) < Math.abs(ladder[nearest] - of(recipe))) {
                nearest = rung;
            }
        }
        int next = nearest + direction;
        return next < 0 || next == ladder.length ? recipe : turn(recipe, ladder[next]);
    }

    /** The recipe with this knob turned to {@code value}. */
    public Hyperparameters turn(Hyperparameters recipe, double value) {
        return new Hyperparameters(
                (int) (this == RANK ? value : recipe.rank()),
                this == ZERO_WEIGHT ? value : recipe.zeroWeight(),
                this == SHRINKAGE ? value : recipe.shrinkage(),
                this == MIRROR ? value : recipe.mirror(),
                this == HALF_LIFE ? value : recipe.halfLife(),
                this == DEGREE_SCALING ? value : recipe.degreeScaling(),
                this == POPULARITY ? value : recipe.popularity());
    }
}
