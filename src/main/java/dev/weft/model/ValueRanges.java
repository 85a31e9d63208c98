package dev.weft.model;

import dev.weft.model.graph.LinkGraph;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * For each relation, the scale that its predictions stay on under the {@code values} objective. A side without a bound
 * has the largest float. Other models have no ranges at all.
 */
@SuppressWarnings("ArrayRecordComponent")
public record ValueRanges(float[] lows, float[] highs) {
    /** A value is absurd if it lies this many times the spread of the others beyond them. */
    public static final double ABSURD = 10;

    public static final ValueRanges NONE = new ValueRanges(new float[0], new float[0]);

    public ValueRanges {
        if (lows.length != highs.length) {
            throw new IllegalArgumentException("its ranges lack a side");
        }
    }

    /** The nearest value on the relation's scale, or for {@link LinkGraph#ANY} on one that spans them all. */
    public double clamp(double value, int relation) {
        if (relation >= lows.length || lows.length == 0) {
            return value;
        }
        if (relation != LinkGraph.ANY) {
            return Math.max(lows[relation], Math.min(highs[relation], value));
        }
        DoubleSummaryStatistics clamped = IntStream.range(0, lows.length)
                .mapToDouble(each -> clamp(value, each))
                .summaryStatistics();
        return Math.max(clamped.getMin(), Math.min(clamped.getMax(), value));
    }

    /** A live value as fold-in may use it: one that lies absurdly far outside the scale counts as its end. */
    public double contain(double value, int relation) {
        double clamped = clamp(value, relation);
        return clamped != value && Math.abs(value - clamped) > ABSURD * ((double) highs[relation] - lows[relation])
                ? clamped
                : value;
    }
}
