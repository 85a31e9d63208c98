package dev.weft.rank.blend;

import dev.weft.model.Hyperparameters;
import dev.weft.model.array.ScoredUsers;
import dev.weft.model.array.TopK;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.graph.Stat;
import dev.weft.rank.factor.FactorIndex;
import dev.weft.rank.factor.Probe;
import dev.weft.rank.factor.UserEmbedding;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.graph.PathSums;
import dev.weft.rank.query.UserLinks;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Gathers a query's candidates: the best by the factors, by two and by three steps, those already tied to the user, and
 * the popular and trending. They do not depend on k or on what the query excludes, so neither reorders a list.
 */
public record CandidateGenerator(FactorIndex factors, GraphIndex graph, boolean exactScan) {
    /** With so few users, everyone is a candidate. */
    public static final int FEW_USERS = 300;

    /** How many of the longest targets the search of the factors looks at. Paths find the rest of what is near. */
    public static final int FACTOR_BUDGET = 3000;

    // How many candidates each source gives.
    private static final int BY_FACTORS = 100;
    private static final int BY_PATHS = 70;
    private static final int BY_RECENT_PATHS = 30;
    private static final int BY_TIES = 150;
    private static final int BY_LEADERS = 30;

    /** The candidates, and what can say more of a few of them until this thread gathers again. */
    public record Gathered(CandidateSet all, ShortlistExtractor closer) {}

    /** The usual candidates and the {@code required} ones, with their features. */
    public Gathered gather(UserLinks user, UserEmbedding embedding, int relation, int[] required) {
        PathSums paths = graph.paths(user, relation);
        Probe probe = factors.probe(embedding, relation);
        IntPredicate side = graph.targetSide(relation);
        IntPredicate open = target -> user.isOpenTo(target) && side.test(target);
        IntSet found = new IntOpenHashSet(4 * BY_FACTORS);
        Arrays.stream(required).forEach(found::add);
        if (graph.model().users() <= FEW_USERS) {
            IntStream.range(0, graph.model().users()).filter(open).forEach(found::add);
        } else {
            if (!embedding.isBlank()) {
                add(
                        found,
                        factors.targets(relation)
                                .top(probe, BY_FACTORS, open, exactScan ? Integer.MAX_VALUE : factorBudget(probe)));
            }
            addWalked(found, paths, open);
            addLeaders(found, relation, open);
        }
        add(found, newestTies(user, BY_TIES, open));
        int[] targets = found.toIntArray();
        Arrays.sort(targets);

        FeatureExtractor features = new FeatureExtractor(graph, relation, targets);
        features.ofFactors(factors.targets(relation), probe, factors.probe(embedding, LinkGraph.ANY));
        features.ofPaths(paths);
        features.ofTies(user);
        features.ofActivity();
        return new Gathered(
                new CandidateSet(targets, features.matrix()),
                new ShortlistExtractor(factors, graph, user, embedding, probe, paths, relation));
    }

    /** Rows that are wider than the default rank's cost more each, so fewer are looked at. */
    private static int factorBudget(Probe probe) {
        return Math.min(
                FACTOR_BUDGET,
                FACTOR_BUDGET
                        * 2
                        * Hyperparameters.DEFAULTS.rank()
                        / probe.row().columns());
    }

    private void addWalked(IntSet found, PathSums paths, IntPredicate open) {
        add(found, paths.top(PathSums.Sum.RULED, BY_PATHS, open));
        add(found, paths.top(PathSums.Sum.PEER_LINKS, BY_PATHS, open));
        if (graph.model().isTimed()) {
            add(found, paths.top(PathSums.Sum.RECENT, BY_RECENT_PATHS, open));
            add(found, paths.top(PathSums.Sum.PEER_RECENT, BY_RECENT_PATHS, open));
        }
    }

    private void addLeaders(IntSet found, int relation, IntPredicate open) {
        for (Stat stat : Stat.LEADING) {
            if (stat == Stat.IN || graph.model().isTimed()) {
                add(found, graph.keptLeaders(relation, stat).first(BY_LEADERS, open));
            }
        }
    }

    /** Those most lately tied to the user. */
    public static ScoredUsers newestTies(UserLinks user, int count, IntPredicate open) {
        TopK newest = new TopK(count);
        for (UserLinks.Tie tie : user.ties()) {
            if (tie.isPositive() && open.test(tie.other())) {
                newest.offer(tie.other(), -tie.age());
            }
        }
        return newest.ranked();
    }

    private static void add(IntSet found, ScoredUsers ranked) {
        for (int user : ranked.users()) {
            found.add(user);
        }
    }
}
