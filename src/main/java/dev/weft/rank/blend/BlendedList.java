package dev.weft.rank.blend;

import dev.weft.model.BlendWeights;
import dev.weft.model.array.ScoredUsers;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One query's candidates in the blend's order. A first network scores them all. Where the model has a second, that
 * orders the best few again, from features that would cost too much for all.
 */
public final class BlendedList {
    /** How many the second network sees. */
    public static final int SHORTLIST = 64;

    private final Stage first;
    private final @Nullable Stage second;
    private final ScoredUsers ranked;

    private record Stage(CandidateSet candidates, BlendScorer scorer) {
        int row(int target) {
            return Arrays.binarySearch(candidates.targets(), target);
        }

        /** Each score becomes its softmax share of a total. */
        ScoredUsers shares(double total) {
            ScoredUsers ranked = scorer.rank(candidates, candidates.targets().length);
            float[] scores = ranked.scores();
            double sum = 0;
            for (int at = scores.length - 1; at >= 0; at--) {
                scores[at] = (float) Math.exp(scores[at] - scores[0]);
                sum += scores[at];
            }
            for (int at = 0; at < scores.length; at++) {
                scores[at] *= (float) (total / sum);
            }
            return ranked;
        }
    }

    private BlendedList(Stage first, @Nullable Stage second, ScoredUsers ranked) {
        this.first = first;
        this.second = second;
        this.ranked = ranked;
    }

    /** By one network alone. */
    public static BlendedList of(CandidateSet candidates, BlendScorer scorer) {
        Stage only = new Stage(candidates, scorer);
        return new BlendedList(only, null, only.shares(1));
    }

    /**
     * By both networks, where the weights have both.
     *
     * @param weights null for the untuned blend
     * @param eligible who may be on the shortlist
     */
    public static BlendedList of(
            CandidateGenerator.Gathered gathered,
            @Nullable BlendWeights weights,
            String relation,
            IntPredicate eligible) {
        BlendedList rough = of(gathered.all(), new BlendScorer(weights, relation));
        BlendWeights closer = weights == null ? null : weights.shortlist();
        if (!FeatureSet.SHORTLISTS.suits(closer)) {
            return rough;
        }
        ScoredUsers few = rough.ranked.first(SHORTLIST, eligible);
        Stage second = new Stage(
                gathered.closer().extend(gathered.all(), few),
                new BlendScorer(FeatureSet.SHORTLISTS, closer, relation));
        ScoredUsers head = second.shares(IntStream.range(0, few.size())
                .mapToDouble(at -> few.scores()[at])
                .sum());
        return new BlendedList(
                rough.first,
                second,
                joined(head, rough.ranked.first(Integer.MAX_VALUE, target -> second.row(target) < 0)));
    }

    /** The tail's scores are scaled down where they would pass the head's last. */
    private static ScoredUsers joined(ScoredUsers head, ScoredUsers tail) {
        ScoredUsers all = head.followedBy(tail.users());
        float last = head.size() == 0 ? 1 : head.scores()[head.size() - 1];
        float scale = tail.size() == 0 || tail.scores()[0] <= last ? 1 : last / tail.scores()[0];
        for (int at = 0; at < tail.size(); at++) {
            all.scores()[head.size() + at] = Math.min(last, scale * tail.scores()[at]);
        }
        return all;
    }

    /** A candidate's score is its chance, by the blend, of being the one that the next link is with. */
    public ScoredUsers ranked() {
        return ranked;
    }

    public boolean holds(int target) {
        return first.row(target) >= 0;
    }

    /** How much each kind of evidence gave to a candidate's score. */
    public Map<ReasonKind, Double> contributions(int target) {
        Stage stage = second != null && second.row(target) >= 0 ? second : first;
        int row = stage.row(target);
        return stage.scorer.contributions(stage.candidates.features().rowRange(row, row + 1));
    }
}
