package dev.weft.model.graph;

import dev.weft.model.array.PackedArray;
import dev.weft.model.array.Sections;
import java.util.Arrays;

/**
 * How much each user links and is linked to, and how lately, in each relation and in all together. Immutable.
 *
 * <p>Sections: {@code overall} and {@code grouped}, 16 bits for each {@link Stat} of each user and of each of the
 * {@code groups}; {@code degrees}, how many others each user is tied to; {@code oldest}, the age of the first event.
 */
public final class DegreeStats {
    /** A query sums up to this many ties itself. */
    static final int MOST_SUMMED = 16;

    /** With less history than this, ages say nothing. */
    private static final int MIN_HISTORY = AgeScale.OLDEST / 20;

    private final TieTable ties;
    private final LargeGroups groups;
    private final PackedArray overall;
    private final PackedArray grouped;
    private final PackedArray degrees;
    private final int oldest;

    DegreeStats(TieTable ties, Sections in) {
        this.ties = ties;
        groups = new LargeGroups(in.in("groups"), ties.users());
        overall = in.get("overall", (long) ties.users() * Stat.COUNT);
        grouped = in.get("grouped", groups.size() * Stat.COUNT);
        degrees = in.get("degrees", ties.users());
        oldest = in.get("oldest", 1).getInt(0);
    }

    /** Whether the links span enough time for their ages to be evidence, once they are this much older. */
    public boolean isTimed(int olderBy) {
        return oldest + olderBy >= MIN_HISTORY;
    }

    /** How many others the user has any tie with. */
    public int degree(int user) {
        return degrees.getInt(user);
    }

    /** Overwrites an array of {@link Stat#COUNT}. The relation may be {@link LinkGraph#ANY}. */
    public void read(int user, int relation, float[] stats) {
        if (relation == LinkGraph.ANY || ties.relations() == 1) {
            decode(overall, user, stats);
            return;
        }
        long group = groups.find(user, relation);
        if (group >= 0) {
            decode(grouped, group, stats);
            return;
        }
        Arrays.fill(stats, 0);
        long end = ties.end(user);
        for (long tie = ties.start(user, relation); tie < end; tie++) {
            long entry = ties.entry(tie);
            int type = ties.type(entry);
            if (TieTable.relation(type) != relation) {
                break;
            }
            if (TieTable.goesOut(type)) {
                // The tie's age stands in for the cell's own, which is in the other user's list.
                Stat.countOut(stats, TieTable.age(entry), TieTable.age(entry));
            }
            if (TieTable.comesIn(type)) {
                long cell = ties.inbound(tie);
                Stat.countIn(stats, TieTable.firstAge(cell), TieTable.lastAge(cell), ties.weight(cell));
                stats[Stat.RETURNED.ordinal()] += TieTable.goesOut(type) ? 1 : 0;
            }
        }
    }

    private static void decode(PackedArray rows, long row, float[] stats) {
        for (int stat = 0; stat < Stat.COUNT; stat++) {
            stats[stat] = Stat.at(stat).decode(rows.get(row * Stat.COUNT + stat));
        }
    }
}
