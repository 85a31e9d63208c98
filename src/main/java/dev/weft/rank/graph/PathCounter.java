package dev.weft.rank.graph;

import dev.weft.model.array.ScoredUsers;
import dev.weft.model.array.TopK;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.DecayTable;
import dev.weft.model.graph.LiftTable;
import dev.weft.model.graph.TieTable;
import dev.weft.rank.graph.PathSums.Sum;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.RecentLinks;
import dev.weft.rank.query.UserLinks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Walks two and three steps out from a user, into {@link PathSums}. The work is bounded whatever the degrees: long lists
 * are sampled at even strides. An instance makes one walk.
 */
final class PathCounter {
    // The bounds on one walk: second steps in all and from one neighbour, first steps, peers, third steps from one
    // peer, and steps along recent links in all and from one user.
    private static final int STEPS = 8000;
    private static final int STEPS_PER_NEIGHBOUR = 200;
    private static final int MAX_NEIGHBOURS = 600;
    private static final int PEERS = 40;
    private static final int STEPS_PER_PEER = 75;
    private static final int RECENT_STEPS = 6000;
    private static final int RECENT_STEPS_PER_USER = 50;

    private static final DecayTable RECENCY = new DecayTable(0.05);

    private final CurrentModel model;
    private final TieTable ties;
    private final LiftTable table;
    private final int relation;
    private final PathSums found;
    private final long[] entries = new long[STEPS_PER_NEIGHBOUR];
    private int recentLeft = RECENT_STEPS;

    private final int[] places = new int[STEPS_PER_NEIGHBOUR];

    // Of the first step under way. The arrays are by the type of the second, so that a step has no branch to
    // mispredict.
    private float recency;
    private float rooted;
    private float share;
    private int firstTies;
    private final float[] lifts;
    private final float[] logLifts;
    private final float[] parallel = new float[TieTable.DIRECTIONS];
    private final float[] forward = new float[TieTable.DIRECTIONS];
    private final float[] coLinked = new float[TieTable.DIRECTIONS];

    /** A first step: all the ties with one neighbour. */
    private record Step(int neighbour, int degree, List<UserLinks.Tie> ties) {}

    PathCounter(CurrentModel model, LiftTable table, int relation, PathSums found) {
        this.model = model;
        this.table = table;
        this.relation = relation;
        this.found = found;
        ties = model.model().ties();
        lifts = new float[ties.types()];
        logLifts = new float[ties.types()];
    }

    void walk(UserLinks from) {
        found.clear(model.users());
        List<Step> steps = firstSteps(from);
        int left = STEPS;
        for (int at = 0; at < steps.size(); at++) {
            // The smallest come first, and leave what they do not need to the larger.
            left -= secondSteps(steps.get(at), Math.min(STEPS_PER_NEIGHBOUR, left / (steps.size() - at)));
        }
        TopK closest = new TopK(PEERS);
        for (int place = 0; place < found.places.size(); place++) {
            float paths = found.sums[place * PathSums.SUMS + Sum.PARALLEL.ordinal()];
            if (paths >= closest.floor() && paths > 0 && found.places.user(place) != from.row()) {
                offerPeer(closest, place, paths);
            }
        }
        ScoredUsers peers = closest.ranked();
        for (int at = 0; at < peers.size(); at++) {
            thirdSteps(peers.users()[at], peers.scores()[at]);
        }
    }

    /** A peer has at least as many neighbours as they share, which often saves reading their degree. */
    private void offerPeer(TopK closest, int place, float paths) {
        float common = found.sums[place * PathSums.SUMS + Sum.COMMON.ordinal()];
        if (closest.floor() <= 0 || paths * paths >= closest.floor() * closest.floor() * common) {
            int peer = found.places.user(place);
            closest.offer(peer, paths / (float) Math.sqrt(model.degree(peer)));
        }
    }

    private List<Step> firstSteps(UserLinks from) {
        List<Step> steps = new ArrayList<>();
        Step step = null;
        for (UserLinks.Tie tie : from.ties()) {
            if (tie.isPositive()) {
                if (step == null || step.neighbour != tie.other()) {
                    step = new Step(tie.other(), model.degree(tie.other()), new ArrayList<>(2));
                    steps.add(step);
                }
                step.ties.add(tie);
            }
        }
        steps.removeIf(each -> each.degree == 0);
        if (steps.size() > MAX_NEIGHBOURS) {
            steps.sort(Comparator.comparingInt(each -> each.ties.get(0).age()));
            steps = steps.subList(0, MAX_NEIGHBOURS);
        }
        steps.sort(Comparator.comparingInt(Step::degree));
        return steps;
    }

    /** Returns how many steps it took in the model. */
    private int secondSteps(Step step, int allowance) {
        begin(step);
        int own = found.reach(step.neighbour);
        found.sums[own + Sum.TIED.ordinal()] = 1;
        for (RecentLinks.Tie tie : recentTies(step.neighbour)) {
            int at = found.reach(tie.other());
            if (tie.isNew()) {
                secondStep(at, tie.type(), tie.opensPair() ? 1 : 0, tie.age());
            } else {
                found.sums[at + Sum.RECENT.ordinal()] += recency * RECENCY.at(tie.age()) * share;
            }
        }
        if (step.neighbour >= ties.users()) {
            return 0;
        }
        int count = read(step.neighbour, Math.max(1, allowance));
        for (int at = 0, reached = reach(count); at < reached; at++) {
            long entry = entries[at];
            secondStep(places[at], ties.type(entry), TieTable.pairsOpened(entry), model.older(TieTable.age(entry)));
        }
        return count;
    }

    private void begin(Step step) {
        boolean goesOut = false;
        boolean comesIn = false;
        int age = AgeScale.OLDEST;
        share = 1f / step.degree;
        rooted = (float) Math.sqrt(share);
        firstTies = step.ties.size();
        Arrays.fill(lifts, firstTies);
        Arrays.fill(logLifts, 0);
        for (UserLinks.Tie tie : step.ties) {
            goesOut |= tie.outWeight() > 0;
            comesIn |= tie.inWeight() > 0;
            age = Math.min(age, tie.age());
            table.addPaths(tie.type(), lifts, logLifts);
        }
        recency = RECENCY.at(age);
        for (int second = 0; second < TieTable.DIRECTIONS; second++) {
            boolean bothLink = goesOut && TieTable.comesIn(second);
            parallel[second] = bothLink || (comesIn && TieTable.goesOut(second)) ? share : 0;
            forward[second] = goesOut && TieTable.goesOut(second) ? rooted : 0;
            coLinked[second] = bothLink ? rooted : 0;
        }
    }

    /** Reads at most so many of a user's ties into {@link #entries}, and returns how many. */
    private int read(int user, int most) {
        long start = ties.start(user);
        long end = ties.end(user);
        return ties.entries(start, end, TieTable.stride(end - start, most), entries);
    }

    /**
     * Keeps the positive ones of the entries that were read, finds their {@link #places}, and returns how many. With
     * these searches out of the way, the cache misses of the sums overlap.
     */
    private int reach(int count) {
        int kept = 0;
        for (int at = 0; at < count; at++) {
            long entry = entries[at];
            if (TieTable.isPositive(ties.type(entry))) {
                entries[kept] = entry;
                places[kept++] = found.reach(ties.other(entry));
            }
        }
        return kept;
    }

    private void secondStep(int at, int type, float opens, int age) {
        float[] sums = found.sums;
        int directions = TieTable.directions(type);
        sums[at + Sum.COMMON.ordinal()] += opens;
        sums[at + Sum.SHARED.ordinal()] += opens * share;
        sums[at + Sum.RULED.ordinal()] += lifts[type] * share;
        sums[at + Sum.RECENT.ordinal()] += recency * RECENCY.at(age) * share;
        sums[at + Sum.PARALLEL.ordinal()] += parallel[directions];
        sums[at + Sum.PATHS.ordinal()] += firstTies;
        sums[at + Sum.LOG_LIFT.ordinal()] += logLifts[type];
        sums[at + Sum.BEST_LIFT.ordinal()] = Math.max(sums[at + Sum.BEST_LIFT.ordinal()], lifts[type]);
        sums[at + Sum.ROOTED.ordinal()] += opens * rooted;
        sums[at + Sum.FORWARD.ordinal()] += forward[directions];
        sums[at + Sum.CO_LINKED.ordinal()] += coLinked[directions];
    }

    private void thirdSteps(int peer, float closeness) {
        share = closeness / (float) Math.sqrt(model.degree(peer));
        for (RecentLinks.Tie tie : recentTies(peer)) {
            if (tie.isNew()) {
                thirdStep(found.reach(tie.other()), tie.type(), closeness, tie.age());
            }
        }
        if (peer >= ties.users()) {
            return;
        }
        for (int at = 0, reached = reach(read(peer, STEPS_PER_PEER)); at < reached; at++) {
            thirdStep(places[at], ties.type(entries[at]), closeness, model.older(TieTable.age(entries[at])));
        }
    }

    private void thirdStep(int at, int type, float closeness, int age) {
        found.sums[at + Sum.PEER_TIES.ordinal()] += share;
        if (TieTable.isLink(type, relation)) {
            found.sums[at + Sum.PEER_LINKS.ordinal()] += closeness;
            found.sums[at + Sum.PEER_RECENT.ordinal()] += closeness * RECENCY.at(age);
        }
    }

    private List<RecentLinks.Tie> recentTies(int user) {
        List<RecentLinks.Tie> all = model.recentTies(user);
        int count = Math.min(all.size(), Math.min(RECENT_STEPS_PER_USER, recentLeft));
        recentLeft -= count;
        return count == all.size() ? all : all.subList(all.size() - count, all.size());
    }
}
