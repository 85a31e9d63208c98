package dev.weft.rank.graph;

import dev.weft.kernel.FastLog;
import dev.weft.model.AgeScale;
import dev.weft.model.DecayTable;
import dev.weft.model.LinkGraph;
import dev.weft.rank.query.ScoredUsers;
import dev.weft.rank.query.TopK;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * How much each user links and is linked to, and how lately, in each relation and in all together. Immutable; 56 bytes
 * for each user and relation.
 */
public final class DegreeStats {
    /** Sums over a user's cells. Those with a half-life count a cell by its last event, or if NEW by its first. */
    public enum Stat {
        IN(0),
        IN_NOW(0.0015),
        IN_LATELY(0.02),
        IN_SLOWLY(0.1),
        IN_NEW_LATELY(0.007),
        IN_NEW_SLOWLY(0.04),
        /** Each cell by the logarithm of its weight. */
        IN_WEIGHT(0),
        OUT(0),
        OUT_NOW(0.003),
        OUT_LATELY(0.02),
        OUT_SLOWLY(0.1),
        /** Cells that run both ways. */
        RETURNED(0),
        /** Not a sum: the age of the user's first event. */
        TENURE(0),
        /** Not a sum: {@link AgeScale#OLDEST} less the age of their last event. */
        FRESHNESS(0);

        @SuppressWarnings("ImmutableEnumChecker") // A Decay never changes.
        private final DecayTable decay;

        Stat(double halfLife) {
            decay = new DecayTable(halfLife);
        }
    }

    static final int STATS = Stat.values().length;

    /** With less history than this, ages say nothing. */
    private static final int MIN_HISTORY = AgeScale.OLDEST / 20;

    private final int users;
    private final int slots;
    private final float[] stats;
    private final boolean timed;

    DegreeStats(LinkGraph graph) {
        users = graph.users();
        slots = graph.relations() == 1 ? 1 : graph.relations() + 1;
        stats = new float[Math.multiplyExact(users, slots * STATS)];
        LinkGraph back = graph.reversed();
        IntStream.range(0, users).parallel().forEach(user -> {
            graph.forEachTie(user, (other, relation, out, in) -> {
                int at = offset(user, relation);
                boolean isOut = out >= 0 && graph.weight(out) > 0;
                boolean isIn = in >= 0 && back.weight(in) > 0;
                if (isOut) {
                    countOut(at, graph.firstAge(out), graph.lastAge(out));
                }
                if (isIn) {
                    countIn(at, back.firstAge(in), back.lastAge(in), back.weight(in));
                }
                stats[at + Stat.RETURNED.ordinal()] += isOut && isIn ? 1 : 0;
            });
            for (int relation = 0; relation < slots - 1; relation++) {
                total(offset(user, relation), offset(user, LinkGraph.ANY));
            }
        });
        timed = IntStream.range(0, users).anyMatch(user -> get(user, LinkGraph.ANY, Stat.TENURE) >= MIN_HISTORY);
    }

    private void countOut(int at, int firstAge, int lastAge) {
        stats[at + Stat.OUT.ordinal()]++;
        add(at, Stat.OUT_NOW, lastAge);
        add(at, Stat.OUT_LATELY, lastAge);
        add(at, Stat.OUT_SLOWLY, lastAge);
        span(at, firstAge, AgeScale.OLDEST - lastAge);
    }

    private void countIn(int at, int firstAge, int lastAge, float weight) {
        stats[at + Stat.IN.ordinal()]++;
        add(at, Stat.IN_NOW, lastAge);
        add(at, Stat.IN_LATELY, lastAge);
        add(at, Stat.IN_SLOWLY, lastAge);
        add(at, Stat.IN_NEW_LATELY, firstAge);
        add(at, Stat.IN_NEW_SLOWLY, firstAge);
        stats[at + Stat.IN_WEIGHT.ordinal()] += FastLog.log(weight);
        span(at, firstAge, AgeScale.OLDEST - lastAge);
    }

    private void add(int at, Stat stat, int age) {
        stats[at + stat.ordinal()] += stat.decay.at(age);
    }

    private void span(int at, float tenure, float freshness) {
        int first = at + Stat.TENURE.ordinal();
        int last = at + Stat.FRESHNESS.ordinal();
        stats[first] = Math.max(stats[first], tenure);
        stats[last] = Math.max(stats[last], freshness);
    }

    private void total(int part, int whole) {
        for (int stat = 0; stat < Stat.TENURE.ordinal(); stat++) {
            stats[whole + stat] += stats[part + stat];
        }
        span(whole, stats[part + Stat.TENURE.ordinal()], stats[part + Stat.FRESHNESS.ordinal()]);
    }

    private int offset(int user, int relation) {
        return (user * slots + (relation == LinkGraph.ANY ? slots - 1 : relation)) * STATS;
    }

    /** Whether the cells span enough time for their ages to be evidence. */
    public boolean isTimed() {
        return timed;
    }

    /** The relation may be {@link LinkGraph#ANY}. A user whom the model does not know has 0. */
    public float get(int user, int relation, Stat stat) {
        return user < users ? stats[offset(user, relation) + stat.ordinal()] : 0;
    }

    /** The users who have the most of a stat, among those that {@code open} admits. */
    ScoredUsers leaders(int relation, Stat stat, int count, IntPredicate open) {
        TopK best = new TopK(Math.min(count, users));
        for (int user = 0; user < users; user++) {
            float value = get(user, relation, stat);
            if (value >= best.floor() && open.test(user)) {
                best.offer(user, value);
            }
        }
        return best.ranked();
    }
}
