package dev.weft.rank.graph;

import dev.weft.model.graph.TieTable;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.RecentLinks;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The users nearest to one user, by a breadth-first search over the public links that count, in any relation and either
 * direction. Its work is bounded, so it goes two steps out in a dense graph, by an even sample, and many in a sparse one.
 *
 * <p>Each user who was reached has a place: the centre 0, its neighbours from 1, and the others after them. Immutable
 * once made.
 */
public final class Neighbourhood {
    private static final int MAX_OWN_TIES = 1500;
    private static final int MAX_RECENT_TIES = 200;
    private static final int STEPS = 2500;
    private static final int LEAST_STEPS_PER_NEIGHBOUR = 3;
    private static final int RECENT_STEPS_PER_USER = 20;
    private static final int SLOT_BITS = 14;

    /** The share of a random walk that goes on at each step. */
    private static final float ONWARD = 0.85f;

    /** What is summed for each place. Sums over sampled lists are scaled up to the whole. */
    public enum Measure {
        /** The length of the shortest path found. */
        HOPS,
        /** The chance that a random walk from the centre passes. */
        VISITS,
        /** Common neighbours with the centre. */
        COMMON,
        /** The same, each by one over the root of their degree. */
        ROOTED,
        /** The same, each by one over their degree. */
        SHARED
    }

    private static final int MEASURES = Measure.values().length;

    private final CurrentModel model;
    private final TieTable table;
    private final UserPlaces places = new UserPlaces(SLOT_BITS);
    private final long[] entries = new long[MAX_OWN_TIES];
    private float[] sums = new float[256 * MEASURES];
    private final int neighbours;
    private final Tie[] ties;
    private final int[] degrees;
    private int stepsLeft = STEPS;
    private boolean whole = true;

    /** One of the centre's ties with a neighbour, with its type as in the {@link TieTable}, and the next such tie. */
    public record Tie(int type, int age, @Nullable Tie next) {}

    /** The centre may be {@link IdDictionary#ABSENT}, who has no ties. */
    public Neighbourhood(CurrentModel model, int centre) {
        this.model = model;
        table = model.model().ties();
        places.add(centre);
        ties = readOwnTies(centre);
        neighbours = places.size() - 1;
        degrees = new int[neighbours + 1];
        degrees[0] = centre < 0 ? 0 : model.degree(centre);
        sums[Measure.VISITS.ordinal()] = 1;
        for (int place = 1; place <= neighbours; place++) {
            degrees[place] = Math.max(1, model.degree(places.user(place)));
            sums[place * MEASURES + Measure.VISITS.ordinal()] = ONWARD / neighbours;
        }
        int place = 1;
        for (; place < places.size() && stepsLeft > 0; place++) {
            int sharers = Math.max(1, neighbours + 1 - place);
            expand(place, Math.min(entries.length, Math.max(LEAST_STEPS_PER_NEIGHBOUR, stepsLeft / sharers)));
        }
        whole &= place == places.size();
    }

    private Tie[] readOwnTies(int centre) {
        int trained = centre >= 0 ? read(centre, MAX_OWN_TIES) : 0;
        List<RecentLinks.Tie> recent = newest(centre, MAX_RECENT_TIES);
        Tie[] found = new Tie[1 + trained + recent.size()];
        for (int at = 0; at < trained; at++) {
            long entry = entries[at];
            if (TieTable.isPositive(table.type(entry))) {
                int place = reach(table.other(entry), 1);
                found[place] = new Tie(table.type(entry), model.older(TieTable.age(entry)), found[place]);
            }
        }
        for (RecentLinks.Tie tie : recent) {
            if (tie.isNew()) {
                int place = reach(tie.other(), 1);
                found[place] = new Tie(tie.type(), tie.age(), found[place]);
            }
        }
        return found;
    }

    private void expand(int place, int allowance) {
        int user = places.user(place);
        int count = read(user, allowance);
        List<RecentLinks.Tie> recent = newest(user, RECENT_STEPS_PER_USER);
        stepsLeft -= count + recent.size();
        float standsFor = count == 0 ? 0 : (table.end(user) - table.start(user)) / (float) count;
        float share = 1f / degree(place);
        float rooted = (float) Math.sqrt(share);
        for (int at = 0; at < count; at++) {
            if (TieTable.opensPair(entries[at])) {
                step(place, table.other(entries[at]), standsFor, share, rooted);
            }
        }
        for (RecentLinks.Tie tie : recent) {
            if (tie.opensPair()) {
                step(place, tie.other(), 1, share, rooted);
            }
        }
    }

    private void step(int from, int user, float standsFor, float share, float rooted) {
        int at = reach(user, get(from, Measure.HOPS) + 1) * MEASURES;
        sums[at + Measure.VISITS.ordinal()] += standsFor * share * ONWARD * get(from, Measure.VISITS);
        if (from <= neighbours) {
            sums[at + Measure.COMMON.ordinal()] += standsFor;
            sums[at + Measure.ROOTED.ordinal()] += standsFor * rooted;
            sums[at + Measure.SHARED.ordinal()] += standsFor * share;
        }
    }

    private int reach(int user, float hops) {
        int known = places.size();
        int place = places.add(user);
        if (place == known) {
            sums = place * MEASURES == sums.length ? Arrays.copyOf(sums, 2 * sums.length) : sums;
            sums[place * MEASURES + Measure.HOPS.ordinal()] = hops;
        }
        return place;
    }

    /** Reads at most so many of a user's trained ties into {@link #entries}, evenly spread. */
    private int read(int user, int most) {
        if (user >= table.users()) {
            return 0;
        }
        long start = table.start(user);
        long end = table.end(user);
        whole &= end - start <= most;
        return table.entries(start, end, TieTable.stride(end - start, most), entries);
    }

    private List<RecentLinks.Tie> newest(int user, int most) {
        List<RecentLinks.Tie> all = model.recentTies(user);
        whole &= all.size() <= most;
        return all.size() <= most ? all : all.subList(all.size() - most, all.size());
    }

    public int centre() {
        return places.user(0);
    }

    /** How many places there are. */
    public int size() {
        return places.size();
    }

    /** The last place of a neighbour. */
    public int neighbours() {
        return neighbours;
    }

    /** Whether the search reached everyone who has a path to the centre. */
    public boolean isWholeComponent() {
        return whole;
    }

    public int user(int place) {
        return places.user(place);
    }

    /** The user's place, or −1 if the search did not reach them. */
    public int find(int user) {
        return places.find(user);
    }

    public float get(int place, Measure measure) {
        return sums[place * MEASURES + measure.ordinal()];
    }

    public int degree(int place) {
        return place <= neighbours ? degrees[place] : Math.max(1, model.degree(places.user(place)));
    }

    /** The first of the centre's ties with the neighbour in this place. */
    public Tie tie(int place) {
        return ties[place];
    }
}
