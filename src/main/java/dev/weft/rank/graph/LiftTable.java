package dev.weft.rank.graph;

import dev.weft.rank.query.UserLinks;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Which kinds of tie and of two-step path go with a link in one relation, counted on a sample of the graph. This is
 * how the blend knows that a reply follows a mention, that friends of friends matter but fans of the same star less, or
 * that a parent's brother is an uncle. Immutable.
 *
 * <p>Each rule is a lift: how much likelier the link is with that tie or path than with the average one.
 */
public final class LiftTable {
    private static final int SAMPLED_USERS = 600;
    private static final int STEPS_PER_USER = 3000;
    private static final int FIRST_STEPS = 100;

    /** A rule is drawn towards a lift of 1 until it has been seen to hold about this often. */
    private static final float PRIOR_HITS = 1;

    private final float[] ties;
    /** By the first step's type, then the second's. Rows of types never seen are one shared row of ones. */
    private final float[][] paths;

    private final float[][] logPaths;

    /** How often each of some types was seen, and how often the link was there too. */
    private static final class Tally {
        final float[] seen;
        final float[] hits;

        Tally(int types) {
            seen = new float[types];
            hits = new float[types];
        }

        void count(int type, boolean hit, float weight) {
            seen[type] += weight;
            hits[type] += hit ? weight : 0;
        }

        float[] lifts(double rate, double prior) {
            float[] lifts = new float[seen.length];
            for (int type = 0; type < lifts.length; type++) {
                lifts[type] = (float) ((hits[type] + prior) / (seen[type] * rate + prior));
            }
            return lifts;
        }
    }

    LiftTable(NeighbourLists neighbours, DegreeStats activity, int users, int relation) {
        int types = neighbours.types();
        Tally byTie = new Tally(types);
        Tally[] byPath = new Tally[types];
        Tally allPaths = new Tally(1);
        int[] sources = IntStream.range(0, users)
                .filter(user -> activity.get(user, relation, DegreeStats.Stat.OUT) > 0)
                .toArray();
        int sampled = Math.min(SAMPLED_USERS, sources.length);
        long steps = 0;
        for (int draw = 0; draw < sampled; draw++) {
            int user = sources[(int) ((long) draw * sources.length / sampled)];
            IntSet linked = countTies(neighbours, user, relation, byTie);
            steps += countPaths(neighbours, user, linked, byPath, allPaths);
        }
        ties = byTie.lifts(rate(byTie), PRIOR_HITS);
        double rate = rate(allPaths);
        double prior = PRIOR_HITS * (allPaths.seen[0] + 1) / (steps + 1);
        float[] ones = new Tally(types).lifts(rate, prior);
        float[] zeros = new float[types];
        paths = new float[types][];
        logPaths = new float[types][];
        Arrays.setAll(paths, first -> byPath[first] == null ? ones : byPath[first].lifts(rate, prior));
        Arrays.setAll(logPaths, first -> byPath[first] == null ? zeros : logs(paths[first]));
    }

    /** Returns those whom the user links to in the relation. */
    private static IntSet countTies(NeighbourLists neighbours, int user, int relation, Tally byTie) {
        int end = Math.min(neighbours.end(user), neighbours.start(user) + UserLinks.MAX_OUT);
        IntSet linked = new IntOpenHashSet();
        for (int at = neighbours.start(user); at < end; at++) {
            if (NeighbourLists.isLink(NeighbourLists.type(neighbours.entry(at)), relation)) {
                linked.add(NeighbourLists.other(neighbours.entry(at)));
            }
        }
        for (int at = neighbours.start(user); at < end; at++) {
            int type = NeighbourLists.type(neighbours.entry(at));
            if (NeighbourLists.relation(type) != relation) {
                byTie.count(type, linked.contains(NeighbourLists.other(neighbours.entry(at))), 1);
            } else if (NeighbourLists.comesIn(type)) {
                // A query sees such a tie before it is returned, so count it as it was then.
                byTie.count(NeighbourLists.type(relation, false, true), NeighbourLists.goesOut(type), 1);
            }
        }
        return linked;
    }

    /** Weighs each path as a walk does, by one over its middle user's degree. Returns how many it counted. */
    private static int countPaths(NeighbourLists neighbours, int user, IntSet linked, Tally[] byPath, Tally all) {
        int firstSteps = neighbours.end(user) - neighbours.start(user);
        int firstStride = firstSteps / FIRST_STEPS + 1;
        int allowance = STEPS_PER_USER * firstStride / firstSteps + 1;
        int steps = 0;
        for (int first = neighbours.start(user); first < neighbours.end(user); first += firstStride) {
            int middle = NeighbourLists.other(neighbours.entry(first));
            int type = NeighbourLists.type(neighbours.entry(first));
            if (byPath[type] == null) {
                byPath[type] = new Tally(byPath.length);
            }
            int stride = (neighbours.end(middle) - neighbours.start(middle)) / allowance + 1;
            float weight = stride / (float) neighbours.degree(middle);
            for (int at = neighbours.start(middle) + user % stride; at < neighbours.end(middle); at += stride) {
                long second = neighbours.entry(at);
                if (NeighbourLists.other(second) != user) {
                    boolean hit = linked.contains(NeighbourLists.other(second));
                    byPath[type].count(NeighbourLists.type(second), hit, weight);
                    all.count(0, hit, weight);
                    steps++;
                }
            }
        }
        return steps;
    }

    private static double rate(Tally tally) {
        double seen = 0;
        double hits = 0;
        for (int type = 0; type < tally.seen.length; type++) {
            seen += tally.seen[type];
            hits += tally.hits[type];
        }
        return seen == 0 ? 0 : hits / seen;
    }

    private static float[] logs(float[] lifts) {
        float[] logs = new float[lifts.length];
        for (int type = 0; type < logs.length; type++) {
            logs[type] = (float) Math.log(lifts[type]);
        }
        return logs;
    }

    public float tie(int type) {
        return ties[type];
    }

    /** The lifts of the paths that start with this type, by the type of their second step. */
    float[] paths(int firstType) {
        return paths[firstType];
    }

    float[] logPaths(int firstType) {
        return logPaths[firstType];
    }
}
