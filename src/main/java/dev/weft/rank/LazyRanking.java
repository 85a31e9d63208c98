package dev.weft.rank;

import dev.weft.rank.blend.BlendScorer;
import dev.weft.rank.blend.CandidateSet;
import dev.weft.rank.blend.ReasonKind;
import dev.weft.rank.factor.InnerProductIndex;
import dev.weft.rank.graph.DegreeStats.Stat;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.query.ScoredUsers;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** One query's whole list, before the filter, worked out only as far as it is read. */
sealed interface LazyRanking {
    /** The best so many. A longer answer starts with the shorter one, and only the end of the list is short. */
    ScoredUsers top(int count, IntPredicate open);

    /** How much each kind of evidence gave to a target's score. */
    Map<ReasonKind, Double> contributions(int target);

    /** By links received, the newer counting more. */
    record Popular(GraphIndex structure, int relation) implements LazyRanking {
        @Override
        public ScoredUsers top(int count, IntPredicate open) {
            return structure.leaders(relation, Stat.IN_SLOWLY, count, open);
        }

        @Override
        public Map<ReasonKind, Double> contributions(int target) {
            return Map.of(ReasonKind.POPULAR, 1.0);
        }
    }

    /** By an inner product with the factors, among everyone or only {@code among}. */
    record Searched(
            InnerProductIndex targets,
            InnerProductIndex.Probe probe,
            float offset,
            @Nullable IntSet among) implements LazyRanking {
        @Override
        public ScoredUsers top(int count, IntPredicate open) {
            ScoredUsers ranked = among == null
                    ? targets.top(probe, count, open)
                    : targets.topOf(probe, count, among.intStream().filter(open));
            for (int at = 0; at < ranked.size(); at++) {
                ranked.scores()[at] += offset;
            }
            return ranked;
        }

        @Override
        public Map<ReasonKind, Double> contributions(int target) {
            return Map.of(ReasonKind.SIMILAR, 1.0);
        }
    }

    /**
     * A pool in the blend's order, and after it everyone else in the order of {@code rest}. A candidate's score is its
     * chance, by the blend, of being the one that the user links to next; past the pool it is 0.
     */
    record Blended(CandidateSet pool, BlendScorer network, ScoredUsers ranked, LazyRanking rest)
            implements LazyRanking {
        static Blended of(CandidateSet pool, BlendScorer network, LazyRanking rest) {
            ScoredUsers ranked = network.rank(pool, pool.targets().length);
            float[] scores = ranked.scores();
            float best = scores.length == 0 ? 0 : scores[0];
            double total = 0;
            for (int at = 0; at < scores.length; at++) {
                scores[at] = (float) Math.exp(scores[at] - best);
                total += scores[at];
            }
            for (int at = 0; at < scores.length; at++) {
                scores[at] /= (float) total;
            }
            return new Blended(pool, network, ranked, rest);
        }

        @Override
        public ScoredUsers top(int count, IntPredicate open) {
            ScoredUsers head = ranked.first(count, open);
            return head.size() == count
                    ? head
                    : head.followedBy(rest.top(count - head.size(), open.and(target -> row(target) < 0))
                            .users());
        }

        @Override
        public Map<ReasonKind, Double> contributions(int target) {
            int row = row(target);
            return row < 0
                    ? rest.contributions(target)
                    : Explainer.contributions(network, pool.features().rowRange(row, row + 1));
        }

        private int row(int target) {
            return Arrays.binarySearch(pool.targets(), target);
        }
    }
}
