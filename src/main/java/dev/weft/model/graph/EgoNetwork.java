package dev.weft.model.graph;

import static dev.weft.kernel.FastLog.log;

import dev.weft.kernel.Matrix;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;

/** Works out one user's {@link EgoStat}s. The work is bounded whatever the degrees: long lists are sampled evenly. */
public final class EgoNetwork {
    // The bounds: the user's own ties, the neighbours who are described, those whose ties are read, and how many of
    // each.
    private static final int MAX_TIES = 512;
    private static final int MAX_DESCRIBED = 16;
    private static final int MAX_OPENED = 8;
    private static final int MAX_STEPS = 48;

    // A period is 2 to this power of ages long.
    private static final int SHORT_PERIOD = 6;
    private static final int LONG_PERIOD = 9;

    private final TieTable ties;
    private final DegreeStats degrees;
    private final int user;
    private final float[] stats;

    /** The sampled ties, each of which stands for {@link #stride}. */
    private final long[] entries;

    private final long stride;

    /** Which of the last 64 periods of one length had an event. */
    private static final class Periods {
        private static final float[] FADING = Matrix.floats(Long.SIZE, period -> Math.pow(0.5, period / 14.0));

        private final int bits;
        private long seen;

        Periods(int bits) {
            this.bits = bits;
        }

        void add(int age) {
            seen |= age >> bits < Long.SIZE ? 1L << (age >> bits) : 0;
        }

        float count() {
            float count = 0;
            for (long left = seen; left != 0; left &= left - 1) {
                count += FADING[Long.numberOfTrailingZeros(left)];
            }
            return count;
        }
    }

    private EgoNetwork(GraphTables graph, int user, float[] stats) {
        this.user = user;
        this.stats = stats;
        ties = graph.ties();
        degrees = graph.stats();
        long count = ties.end(user) - ties.start(user);
        stride = TieTable.stride(count, MAX_TIES);
        entries = new long[(int) ((count + stride - 1) / stride)];
        ties.entries(ties.start(user), ties.end(user), stride, entries);
    }

    /** Overwrites an array of {@link EgoStat#COUNT}. */
    public static void read(GraphTables graph, int user, float[] stats) {
        Arrays.fill(stats, 0);
        EgoNetwork network = new EgoNetwork(graph, user, stats);
        network.measureTimes();
        network.describeNeighbours();
        network.countTriangles();
    }

    private void measureTimes() {
        Periods shortOut = new Periods(SHORT_PERIOD);
        Periods longOut = new Periods(LONG_PERIOD);
        Periods shortIn = new Periods(SHORT_PERIOD);
        Periods longIn = new Periods(LONG_PERIOD);
        int lastOut = AgeScale.OLDEST;
        int lastIn = AgeScale.OLDEST;
        long tie = ties.start(user);
        for (int at = 0; at < entries.length; at++, tie += stride) {
            if (TieTable.goesOut(ties.type(entries[at]))) {
                // The tie's age stands in for the cell's own, which is in the other user's list.
                int age = TieTable.age(entries[at]);
                lastOut = Math.min(lastOut, age);
                shortOut.add(age);
                longOut.add(age);
            }
            if (TieTable.comesIn(ties.type(entries[at]))) {
                long cell = ties.inbound(tie);
                lastIn = Math.min(lastIn, TieTable.lastAge(cell));
                shortIn.add(TieTable.lastAge(cell));
                shortIn.add(TieTable.firstAge(cell));
                longIn.add(TieTable.lastAge(cell));
                longIn.add(TieTable.firstAge(cell));
            }
        }
        add(EgoStat.LAST_OUT, lastOut);
        add(EgoStat.LAST_IN, lastIn);
        add(EgoStat.SHORT_PERIODS_OUT, shortOut.count());
        add(EgoStat.LONG_PERIODS_OUT, longOut.count());
        add(EgoStat.SHORT_PERIODS_IN, shortIn.count());
        add(EgoStat.LONG_PERIODS_IN, longIn.count());
    }

    private void describeNeighbours() {
        long[] some = sample(MAX_DESCRIBED);
        long sources = Arrays.stream(some)
                .filter(entry -> TieTable.comesIn(ties.type(entry)))
                .count();
        float each = 1f / Math.max(1, some.length);
        float[] other = new float[Stat.COUNT];
        for (long entry : some) {
            float degree = Math.max(1, degrees.degree(ties.other(entry)));
            degrees.read(ties.other(entry), LinkGraph.ANY, other);
            add(EgoStat.MEAN_DEGREE, each * degree);
            add(EgoStat.MEAN_LOG_DEGREE, each * log(degree));
            add(EgoStat.MEAN_INVERSE_DEGREE, each / degree);
            add(EgoStat.LEAVES, degree == 1 ? each : 0);
            add(EgoStat.MEAN_OUT_NOW, each * log(Stat.OUT_NOW.of(other)));
            add(EgoStat.MEAN_OUT_LATELY, each * log(Stat.OUT_LATELY.of(other)));
            add(EgoStat.MEAN_IN_NOW, each * log(Stat.IN_NOW.of(other)));
            add(EgoStat.MEAN_IN_LATELY, each * log(Stat.IN_LATELY.of(other)));
            if (TieTable.comesIn(ties.type(entry))) {
                add(EgoStat.SOURCES_MEAN_LOG_DEGREE, log(degree) / sources);
                add(EgoStat.SOURCES_NOW, Stat.OUT_NOW.of(other) / degree / sources);
                add(EgoStat.SOURCES_LATELY, Stat.OUT_LATELY.of(other) / degree / sources);
            }
        }
    }

    private void countTriangles() {
        IntSet neighbours = new IntOpenHashSet(entries.length);
        for (long entry : entries) {
            if (TieTable.opensPair(entry)) {
                neighbours.add(ties.other(entry));
            }
        }
        long[] some = sample(MAX_OPENED);
        long[] steps = new long[MAX_STEPS];
        for (long entry : some) {
            long start = ties.start(ties.other(entry));
            long end = ties.end(ties.other(entry));
            long stepStride = TieTable.stride(end - start, MAX_STEPS);
            int common = 0;
            for (int at = ties.entries(start, end, stepStride, steps) - 1; at >= 0; at--) {
                common += TieTable.opensPair(steps[at]) && neighbours.contains(ties.other(steps[at])) ? 1 : 0;
            }
            add(EgoStat.MEAN_COMMON, (float) common * stepStride * stride / some.length);
        }
    }

    /** At most so many of the positive ties. */
    private long[] sample(int most) {
        long[] some = new long[Math.min(most, entries.length)];
        int count = 0;
        for (int at = 0; at < some.length; at++) {
            some[count] = entries[at * entries.length / some.length];
            count += TieTable.isPositive(ties.type(some[count])) ? 1 : 0;
        }
        return Arrays.copyOf(some, count);
    }

    private void add(EgoStat stat, float value) {
        stats[stat.ordinal()] += value;
    }
}
