package dev.weft.rank;

import dev.weft.rank.Activity.Stat;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** One query's whole list, before the filter, worked out only as far as it is read. */
sealed interface Listing {
    /** The best so many. A longer answer starts with the shorter one, and only the end of the list is short. */
    Ranked top(int count, IntPredicate open);

    /** How much each kind of evidence gave to a target's score. */
    Map<Evidence, Double> contributions(int target);

    /** By links received, the newer counting more. */
    record Popular(Structure structure, int relation) implements Listing {
        @Override
        public Ranked top(int count, IntPredicate open) {
            return structure.leaders(relation, Stat.IN_SLOWLY, count, open);
        }

        @Override
        public Map<Evidence, Double> contributions(int target) {
            return Map.of(Evidence.POPULAR, 1.0);
        }
    }

    /** By an inner product with the factors, among everyone or only {@code among}. */
    record Searched(
            Targets targets,
            Targets.Probe probe,
            float offset,
            @Nullable IntSet among) implements Listing {
        @Override
        public Ranked top(int count, IntPredicate open) {
            Ranked ranked = among == null
                    ? targets.top(probe, count, open)
                    : targets.topOf(probe, count, among.intStream().filter(open));
            for (int at = 0; at < ranked.size(); at++) {
                ranked.scores()[at] += offset;
            }
            return ranked;
        }

        @Override
        public Map<Evidence, Double> contributions(int target) {
            return Map.of(Evidence.SIMILAR, 1.0);
        }
    }

    /**
     * A pool in the blend's order, and after it everyone else in the order of {@code rest}. A candidate's score is its
     * chance, by the blend, of being the one that the user links to next; past the pool it is 0.
     */
    record Blended(Pool pool, Network network, Ranked ranked, Listing rest) implements Listing {
        static Blended of(Pool pool, Network network, Listing rest) {
            Ranked ranked = network.rank(pool, pool.targets().length);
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
        public Ranked top(int count, IntPredicate open) {
            Ranked head = ranked.first(count, open);
            return head.size() == count
                    ? head
                    : head.followedBy(rest.top(count - head.size(), open.and(target -> row(target) < 0))
                            .users());
        }

        @Override
        public Map<Evidence, Double> contributions(int target) {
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
