package dev.weft.rank.graph;

import dev.weft.model.DecayTable;
import dev.weft.rank.query.ScoredUsers;
import dev.weft.rank.query.TopK;
import dev.weft.rank.query.UserLinks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Walks two and three steps out from a user and sums, for everyone it reaches, several measures of the paths there.
 * The work is bounded whatever the degrees: long lists are sampled at even strides. One thread uses it at a time.
 */
public final class PathCounter {
    /** The sums kept for each user reached. Over two steps, a path counts one over its middle user's degree. */
    public enum Sum {
        /** Common neighbours, counted plainly. */
        COMMON,
        /** The resource-allocation score. */
        SHARED,
        /** Each path times the lift of its rule. */
        RULED,
        /** Each path times how recent its two steps are. */
        RECENT,
        /** Paths where both link to the middle user, or are both linked by them: the mark of a peer. */
        PARALLEL,
        /** Not weighted by degree: paths, the sum of their rules' log lifts, and the largest lift. */
        PATHS,
        LOG_LIFT,
        BEST_LIFT,
        /** Over three steps, through the closest peers: any tie of theirs. */
        PEER_TIES,
        /** Their links in the relation asked about. */
        PEER_LINKS,
        /** The same, by how recent. */
        PEER_RECENT
    }

    private static final int SUMS = Sum.values().length;

    // The bounds on one walk: second steps in all and from one neighbour, first steps, peers, third steps from one
    // peer.
    private static final int STEPS = 16_000;
    private static final int STEPS_PER_NEIGHBOUR = 400;
    private static final int MAX_NEIGHBOURS = 600;
    private static final int PEERS = 40;
    private static final int STEPS_PER_PEER = 150;

    private static final DecayTable RECENCY = new DecayTable(0.05);

    private final NeighbourLists neighbours;

    /** For each user, one more than their place in {@link #reached}; 0 if they were not reached. */
    private final int[] places;

    private final float[] lifts;
    private final float[] logLifts;
    private int[] reached = new int[1024];
    private float[] sums = new float[reached.length * SUMS];
    private int size;

    /** A first step: all the ties with one neighbour. */
    private record Step(int neighbour, int degree, List<UserLinks.Tie> ties) {}

    PathCounter(NeighbourLists neighbours, int users) {
        this.neighbours = neighbours;
        places = new int[users];
        lifts = new float[neighbours.types()];
        logLifts = new float[neighbours.types()];
    }

    public void from(UserLinks ego, int relation, LiftTable rules) {
        List<Step> steps = firstSteps(ego);
        int left = STEPS;
        for (int at = 0; at < steps.size(); at++) {
            // The smallest come first, and leave what they do not need to the larger.
            left -= secondSteps(steps.get(at), rules, Math.min(STEPS_PER_NEIGHBOUR, left / (steps.size() - at)));
        }
        TopK closest = new TopK(PEERS);
        for (int place = 0; place < size; place++) {
            float parallel = sums[place * SUMS + Sum.PARALLEL.ordinal()];
            if (parallel > 0 && parallel >= closest.floor() && reached[place] != ego.row()) {
                closest.offer(reached[place], parallel / (float) Math.sqrt(neighbours.degree(reached[place])));
            }
        }
        ScoredUsers peers = closest.ranked();
        for (int at = 0; at < peers.size(); at++) {
            thirdSteps(peers.users()[at], peers.scores()[at], relation);
        }
    }

    private List<Step> firstSteps(UserLinks ego) {
        List<Step> steps = new ArrayList<>();
        Step step = null;
        for (UserLinks.Tie tie : ego.ties()) {
            if (tie.isPositive() && tie.other() < places.length && neighbours.degree(tie.other()) > 0) {
                if (step == null || step.neighbour != tie.other()) {
                    step = new Step(tie.other(), neighbours.degree(tie.other()), new ArrayList<>(2));
                    steps.add(step);
                }
                step.ties.add(tie);
            }
        }
        if (steps.size() > MAX_NEIGHBOURS) {
            steps.sort(Comparator.comparingInt(each -> each.ties.get(0).age()));
            steps = steps.subList(0, MAX_NEIGHBOURS);
        }
        steps.sort(Comparator.comparingInt(Step::degree));
        return steps;
    }

    /** Returns how many steps it took. */
    private int secondSteps(Step step, LiftTable rules, int allowance) {
        boolean out = false;
        boolean in = false;
        float recency = 0;
        Arrays.fill(lifts, 0);
        Arrays.fill(logLifts, 0);
        for (UserLinks.Tie tie : step.ties) {
            out |= tie.outWeight() > 0;
            in |= tie.inWeight() > 0;
            recency = Math.max(recency, RECENCY.at(tie.age()));
            add(rules.paths(NeighbourLists.type(tie)), lifts);
            add(rules.logPaths(NeighbourLists.type(tie)), logLifts);
        }
        int start = neighbours.start(step.neighbour);
        int end = neighbours.end(step.neighbour);
        int stride = (end - start - 1) / Math.max(1, allowance) + 1;
        float share = 1f / step.degree;
        for (int next = start; next < end; next += stride) {
            long entry = neighbours.entry(next);
            int type = NeighbourLists.type(entry);
            int at = reach(NeighbourLists.other(entry));
            float opens = NeighbourLists.opensPair(entry) ? 1 : 0;
            boolean parallel = (out && NeighbourLists.comesIn(type)) || (in && NeighbourLists.goesOut(type));
            sums[at + Sum.COMMON.ordinal()] += opens;
            sums[at + Sum.SHARED.ordinal()] += opens * share;
            sums[at + Sum.RULED.ordinal()] += lifts[type] * share;
            sums[at + Sum.RECENT.ordinal()] += recency * RECENCY.at(NeighbourLists.age(entry)) * share;
            sums[at + Sum.PARALLEL.ordinal()] += parallel ? share : 0;
            sums[at + Sum.PATHS.ordinal()] += step.ties.size();
            sums[at + Sum.LOG_LIFT.ordinal()] += logLifts[type];
            if (lifts[type] > sums[at + Sum.BEST_LIFT.ordinal()]) {
                sums[at + Sum.BEST_LIFT.ordinal()] = lifts[type];
            }
        }
        return (end - start) / stride;
    }

    private void thirdSteps(int peer, float closeness, int relation) {
        int start = neighbours.start(peer);
        int end = neighbours.end(peer);
        int stride = (end - start - 1) / STEPS_PER_PEER + 1;
        float share = closeness / (float) Math.sqrt(neighbours.degree(peer));
        for (int next = start; next < end; next += stride) {
            long entry = neighbours.entry(next);
            int at = reach(NeighbourLists.other(entry));
            sums[at + Sum.PEER_TIES.ordinal()] += share;
            if (NeighbourLists.isLink(NeighbourLists.type(entry), relation)) {
                sums[at + Sum.PEER_LINKS.ordinal()] += closeness;
                sums[at + Sum.PEER_RECENT.ordinal()] += closeness * RECENCY.at(NeighbourLists.age(entry));
            }
        }
    }

    private static void add(float[] terms, float[] totals) {
        for (int at = 0; at < totals.length; at++) {
            totals[at] += terms[at];
        }
    }

    /** Where the user's sums start. */
    private int reach(int user) {
        if (places[user] == 0) {
            if (size == reached.length) {
                reached = Arrays.copyOf(reached, 2 * size);
                sums = Arrays.copyOf(sums, 2 * size * SUMS);
            }
            reached[size++] = user;
            places[user] = size;
        }
        return (places[user] - 1) * SUMS;
    }

    public float get(int user, Sum sum) {
        return user >= places.length || places[user] == 0 ? 0 : sums[(places[user] - 1) * SUMS + sum.ordinal()];
    }

    /** The users with the largest positive sums, among those that the ego's list may hold. */
    public ScoredUsers top(Sum sum, int count, UserLinks ego) {
        TopK best = new TopK(count);
        for (int place = 0; place < size; place++) {
            float value = sums[place * SUMS + sum.ordinal()];
            if (value > 0 && value >= best.floor() && ego.isOpenTo(reached[place])) {
                best.offer(reached[place], value);
            }
        }
        return best.ranked();
    }

    void clear() {
        for (int place = 0; place < size; place++) {
            places[reached[place]] = 0;
        }
        Arrays.fill(sums, 0, size * SUMS, 0);
        size = 0;
    }
}
