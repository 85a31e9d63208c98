package dev.weft.rank.blend;

import dev.weft.model.LinkGraph;
import dev.weft.rank.factor.FactorIndex;
import dev.weft.rank.factor.InnerProductIndex;
import dev.weft.rank.factor.UserEmbedding;
import dev.weft.rank.graph.DegreeStats.Stat;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.graph.PathCounter;
import dev.weft.rank.graph.PathCounter.Sum;
import dev.weft.rank.query.ScoredUsers;
import dev.weft.rank.query.TopK;
import dev.weft.rank.query.UserLinks;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Gathers a query's candidates: the best by the factors, by two and by three steps, those already tied to the user, and
 * the popular and trending. The pool does not depend on k or on what the query excludes, so neither reorders a list.
 */
public record CandidateGenerator(FactorIndex space, GraphIndex structure, boolean exactScan) {
    /** With so few users, everyone is a candidate. */
    private static final int FEW_USERS = 300;

    /** How many of the longest targets the search of the factors looks at. Paths find the rest of what is near. */
    private static final int FACTOR_BUDGET = 3000;

    // How many candidates each source gives.
    private static final int BY_FACTORS = 100;
    private static final int BY_PATHS = 70;
    private static final int BY_RECENT_PATHS = 30;
    private static final int BY_TIES = 150;
    private static final int BY_LEADERS = 30;

    /** The usual candidates and the {@code required} ones, with their features. */
    public CandidateSet gather(UserLinks ego, UserEmbedding taste, int relation, int[] required) {
        return structure.withWalk(walk -> {
            walk.from(ego, relation, structure.rules(relation));
            InnerProductIndex.Probe probe = space.probe(taste, relation);
            IntSet pool = new IntOpenHashSet(4 * BY_FACTORS);
            Arrays.stream(required).forEach(pool::add);
            if (space.users <= FEW_USERS) {
                IntStream.range(0, space.users).filter(ego::isOpenTo).forEach(pool::add);
            } else {
                if (!taste.isBlank()) {
                    int budget = exactScan ? space.users : FACTOR_BUDGET;
                    add(pool, space.targets(relation).top(probe, BY_FACTORS, ego::isOpenTo, budget));
                }
                addWalked(pool, walk, ego);
                addLeaders(pool, relation, ego);
            }
            add(pool, newestTies(ego));
            int[] targets = pool.toIntArray();
            Arrays.sort(targets);
            FeatureExtractor features = new FeatureExtractor(structure, relation, targets);
            features.ofFactors(space.targets(relation), probe, space.probe(taste, LinkGraph.ANY));
            features.ofPaths(walk);
            features.ofTies(ego);
            features.ofActivity();
            return new CandidateSet(targets, features.matrix());
        });
    }

    private void addWalked(IntSet pool, PathCounter walk, UserLinks ego) {
        add(pool, walk.top(Sum.RULED, BY_PATHS, ego));
        add(pool, walk.top(Sum.PEER_LINKS, BY_PATHS, ego));
        if (structure.activity.isTimed()) {
            add(pool, walk.top(Sum.RECENT, BY_RECENT_PATHS, ego));
            add(pool, walk.top(Sum.PEER_RECENT, BY_RECENT_PATHS, ego));
        }
    }

    private void addLeaders(IntSet pool, int relation, UserLinks ego) {
        for (Stat stat : GraphIndex.LEADING) {
            if (stat == Stat.IN || structure.activity.isTimed()) {
                add(pool, structure.keptLeaders(relation, stat).first(BY_LEADERS, ego::isOpenTo));
            }
        }
    }

    private static ScoredUsers newestTies(UserLinks ego) {
        TopK newest = new TopK(BY_TIES);
        for (UserLinks.Tie tie : ego.ties()) {
            if (tie.isPositive() && ego.isOpenTo(tie.other())) {
                newest.offer(tie.other(), -tie.age());
            }
        }
        return newest.ranked();
    }

    private static void add(IntSet pool, ScoredUsers ranked) {
        for (int user : ranked.users()) {
            pool.add(user);
        }
    }
}
