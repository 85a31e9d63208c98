package dev.weft.rank.graph;

import dev.weft.kernel.Matrix;
import dev.weft.model.graph.DecayTable;
import dev.weft.model.graph.TieTable;
import dev.weft.rank.graph.PathSums.Sum;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.RecentLinks;
import java.util.Arrays;

/**
 * Takes one step back from a target, to meet the two steps that a walk took from the user. So it sees the paths of three
 * steps through anyone, where the walk follows only the closest peers. For one thread, and one target at a time.
 */
public final class TargetTies {
    private static final int MAX_TIES = 64;
    private static final DecayTable RECENCY = new DecayTable(0.06);

    /**
     * Sums over the target's ties, scaled up where those were sampled. Its sources are those who link to it in the
     * relation asked about, and a source's likeness is the cosine between their neighbours and the user's.
     */
    public enum Total {
        NEIGHBOURS,
        SOURCES,
        /** Neighbours within two steps of the user. */
        NEAR,
        /** Common neighbours, each by the share of their own who are the user's too. */
        CLUSTERED,
        /** Paths, each by one over the root of its two middle users' degrees, and by one over the degrees. */
        ROOTED,
        SHARED,
        LIKENESS,
        LIKENESS_CUBED,
        RECENT_LIKENESS,
        /** Sources by {@link Sum#CO_LINKED} and {@link Sum#RULED}. */
        CO_LINKED,
        RULED,
        /** No sum: the largest likeness. */
        MOST_LIKE
    }

    private final CurrentModel model;
    private final TieTable ties;
    private final PathSums paths;
    private final int user;
    private final float rootOfDegree;
    private final long[] entries = new long[MAX_TIES];
    private final float[] totals = new float[Total.values().length];

    /** By a tie's type, 1 if it is from a source and otherwise 0. */
    private final float[] fromSource;

    // The ties whose other end the walk reached: its place, the tie's age, and how many neighbours and sources it
    // stands for.
    private final int[] places = new int[MAX_TIES + CurrentModel.NEWEST_TIES];
    private final int[] ages = new int[places.length];
    private final float[] neighbours = new float[places.length];
    private final float[] sources = new float[places.length];
    private int met;

    public TargetTies(CurrentModel model, PathSums paths, int user, int degree, int relation) {
        this.model = model;
        this.paths = paths;
        this.user = user;
        ties = model.model().ties();
        rootOfDegree = (float) Math.sqrt(Math.max(1, degree));
        fromSource =
                Matrix.floats(ties.types(), type -> TieTable.comesIn(type) && TieTable.isIn(type, relation) ? 1 : 0);
    }

    public void read(int target) {
        Arrays.fill(totals, 0);
        met = 0;
        if (target < ties.users()) {
            long start = ties.start(target);
            long end = ties.end(target);
            long stride = TieTable.stride(end - start, MAX_TIES);
            int count = ties.entries(start, end, stride, entries);
            for (int at = 0; at < count; at++) {
                long entry = entries[at];
                meet(
                        ties.other(entry),
                        ties.type(entry),
                        TieTable.pairsOpened(entry),
                        model.older(TieTable.age(entry)),
                        (float) stride);
            }
        }
        for (RecentLinks.Tie tie : model.newestTies(target)) {
            meet(tie.other(), tie.type(), tie.opensPair() ? 1 : 0, tie.age(), tie.isNew() ? 1 : 0);
        }
        for (int tie = 0; tie < met; tie++) {
            count(tie);
        }
    }

    /** Whether the walk reached someone is a toss-up, so that is not left to a branch. */
    private void meet(int other, int type, int pairsOpened, int age, float weight) {
        if (other != user) {
            int place = paths.places.find(other);
            places[met] = place;
            ages[met] = age;
            neighbours[met] = weight * pairsOpened;
            sources[met] = weight * fromSource[type];
            add(Total.NEIGHBOURS, neighbours[met]);
            add(Total.SOURCES, sources[met]);
            met += ~place >>> (Integer.SIZE - 1);
        }
    }

    private void count(int tie) {
        float[] sums = paths.sums;
        int at = places[tie] * PathSums.SUMS;
        float common = sums[at + Sum.COMMON.ordinal()];
        float near = Math.min(1, common);
        float inverseRoot = 1 / (float) Math.sqrt(Math.max(1, model.degree(paths.places.user(places[tie]))));
        float inverse = inverseRoot * inverseRoot;
        float neighbour = near * neighbours[tie];
        add(Total.NEAR, neighbour);
        add(Total.CLUSTERED, neighbour * inverse * sums[at + Sum.TIED.ordinal()] * common);
        add(Total.ROOTED, neighbour * inverseRoot * sums[at + Sum.ROOTED.ordinal()]);
        add(Total.SHARED, neighbour * inverse * sums[at + Sum.SHARED.ordinal()]);
        float source = near * sources[tie];
        float likeness = Math.min(1, common * inverseRoot / rootOfDegree);
        add(Total.LIKENESS, source * likeness);
        add(Total.LIKENESS_CUBED, source * likeness * likeness * likeness);
        add(Total.RECENT_LIKENESS, source * likeness * RECENCY.at(ages[tie]));
        add(Total.CO_LINKED, source * sums[at + Sum.CO_LINKED.ordinal()]);
        add(Total.RULED, source * inverse * sums[at + Sum.RULED.ordinal()]);
        totals[Total.MOST_LIKE.ordinal()] = Math.max(get(Total.MOST_LIKE), Math.min(1, source) * likeness);
    }

    /** Of the target last read. */
    public float get(Total total) {
        return totals[total.ordinal()];
    }

    private void add(Total total, float value) {
        totals[total.ordinal()] += value;
    }
}
