package dev.weft.model.graph;

import dev.weft.kernel.FastLog;
import dev.weft.model.array.BFloat16;
import java.util.List;

/**
 * A sum over one user's links. Those with a half-life count a link by its last event, or if NEW by its first. Model
 * files depend on their order.
 */
public enum Stat {
    IN(0),
    IN_NOW(0.0015),
    IN_LATELY(0.02),
    IN_SLOWLY(0.1),
    IN_NEW_LATELY(0.007),
    IN_NEW_SLOWLY(0.04),
    /** Each link by the logarithm of its weight. */
    IN_WEIGHT(0),
    OUT(0),
    OUT_NOW(0.003),
    OUT_LATELY(0.02),
    OUT_SLOWLY(0.1),
    /** Links that run both ways. */
    RETURNED(0),
    /** Not a sum: the age of the user's first event. */
    TENURE(0),
    /** Not a sum: {@link AgeScale#OLDEST} less the age of their last event. */
    FRESHNESS(0);

    public static final int COUNT = values().length;

    /** The stats whose leaders are candidates for everyone. */
    public static final List<Stat> LEADING = List.of(IN, IN_NOW, IN_LATELY, IN_SLOWLY, IN_NEW_LATELY, OUT_NOW);

    private static final Stat[] ALL = values();

    @SuppressWarnings("ImmutableEnumChecker") // A table never changes.
    private final DecayTable decay;

    Stat(double halfLife) {
        decay = new DecayTable(halfLife);
    }

    /** This stat of a user, given all of theirs. */
    public float of(float[] stats) {
        return stats[ordinal()];
    }

    public static void countOut(float[] stats, int firstAge, int lastAge) {
        stats[OUT.ordinal()]++;
        OUT_NOW.add(stats, lastAge);
        OUT_LATELY.add(stats, lastAge);
        OUT_SLOWLY.add(stats, lastAge);
        span(stats, firstAge, AgeScale.OLDEST - lastAge);
    }

    public static void countIn(float[] stats, int firstAge, int lastAge, float weight) {
        stats[IN.ordinal()]++;
        IN_NOW.add(stats, lastAge);
        IN_LATELY.add(stats, lastAge);
        IN_SLOWLY.add(stats, lastAge);
        IN_NEW_LATELY.add(stats, firstAge);
        IN_NEW_SLOWLY.add(stats, firstAge);
        stats[IN_WEIGHT.ordinal()] += FastLog.log(weight);
        span(stats, firstAge, AgeScale.OLDEST - lastAge);
    }

    /** Adds the stats of more links. With a sign of −1 it takes their sums away again. */
    public static void total(float[] stats, float[] more, int sign) {
        for (int stat = 0; stat < TENURE.ordinal(); stat++) {
            stats[stat] += sign * more[stat];
        }
        span(stats, TENURE.of(more), FRESHNESS.of(more));
    }

    /** Makes every link this much older. */
    public static void age(float[] stats, int by) {
        for (int stat = 0; stat < TENURE.ordinal(); stat++) {
            stats[stat] *= ALL[stat].decay.at(by);
        }
        stats[TENURE.ordinal()] = Math.min(AgeScale.OLDEST, TENURE.of(stats) + by);
        stats[FRESHNESS.ordinal()] = Math.max(0, FRESHNESS.of(stats) - by);
    }

    /** The stat in 16 bits. */
    int encode(float value) {
        return ordinal() < TENURE.ordinal() ? BFloat16.encode(value) : (int) value;
    }

    float decode(long code) {
        return ordinal() < TENURE.ordinal() ? BFloat16.decode(code) : (char) code;
    }

    static Stat at(int ordinal) {
        return ALL[ordinal];
    }

    private void add(float[] stats, int age) {
        stats[ordinal()] += decay.at(age);
    }

    private static void span(float[] stats, float tenure, float freshness) {
        if (tenure > TENURE.of(stats)) {
            stats[TENURE.ordinal()] = tenure;
        }
        if (freshness > FRESHNESS.of(stats)) {
            stats[FRESHNESS.ordinal()] = freshness;
        }
    }
}
