package dev.weft.train.tune;

import dev.weft.model.BlendWeights;
import dev.weft.model.array.IdDictionary;
import dev.weft.model.array.ScoredUsers;
import dev.weft.rank.OfflineRanker;
import dev.weft.rank.blend.BlendScorer;
import dev.weft.rank.blend.BlendedList;
import dev.weft.rank.blend.CandidateGenerator;
import dev.weft.rank.blend.FeatureSet;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** Learns the two networks that order a list: first that of all the candidates, then that of the shortlists it makes. */
record ListTraining(List<Fold> folds, IdDictionary relations, long seed) {
    /** More folds are worth fitting until they hold this many queries. */
    static final int WANTED_QUERIES = 14_000;

    private static final int FIRST_EXAMPLES = 3000;
    private static final int SHORTLIST_EXAMPLES = 10_000;
    private static final int MAX_QUERIES = 24_000;

    /** The examples take at most this share of the heap. */
    private static final double HEAP_SHARE = 0.12;

    private static final int QUERIES_AT_ONCE = 500;

    /** One user in this many is a judge: their links are not learned from, and check what was learned. */
    private static final int JUDGES_ONE_IN = 6;

    private static final BlendFitter.Schedule FIRST = new BlendFitter.Schedule(16, 16_000, 10, 32, 0.01f, 1.5f);

    // The past is less like the future than one random part is like another, so its weights decay faster.
    private static final BlendFitter.Schedule SHORTLIST_BY_TIME =
            new BlendFitter.Schedule(48, 40_000, 12, 32, 0.007f, 1.5f);
    private static final BlendFitter.Schedule SHORTLIST_AT_RANDOM =
            new BlendFitter.Schedule(48, 40_000, 12, 32, 0.007f, 0.5f);

    static boolean isJudge(HeldOutQuery query, long seed) {
        return Math.floorMod(HashCommon.murmurHash3(query.user() + seed), JUDGES_ONE_IN) == 0;
    }

    /** What the examples came to. */
    private record Examples(List<ListExample> training, List<ListExample> judges) {}

    BlendWeights learn(TuningProgress progress) {
        BlendWeights untuned = FeatureSet.LISTS.untuned();
        Examples rough = gather(
                FIRST_EXAMPLES,
                FeatureSet.LISTS,
                progress.part(0, 0.15),
                (ranker, query) -> ListExample.sampled(
                        query, ranker.candidates(query.user(), query.relation()).all()));
        if (rough.training.isEmpty()) {
            return untuned;
        }
        BlendLearner.Learned first =
                learner(FeatureSet.LISTS, rough).learn(untuned, FIRST, seed, progress.part(0.15, 0.2));
        Examples close = gather(
                SHORTLIST_EXAMPLES,
                FeatureSet.SHORTLISTS,
                progress.part(0.2, 0.75),
                (ranker, query) -> shortlisted(first.mixed(), ranker, query));
        if (close.training.isEmpty()) {
            return first.mixed();
        }
        BlendWeights prior = FeatureSet.SHORTLISTS.widened(first.linear());
        return first.mixed()
                .withShortlist(learner(FeatureSet.SHORTLISTS, close)
                        .learn(
                                prior,
                                folds.get(0).split().byTime() ? SHORTLIST_BY_TIME : SHORTLIST_AT_RANDOM,
                                seed,
                                progress.part(0.75, 1))
                        .mixed());
    }

    private Optional<ListExample> shortlisted(BlendWeights first, OfflineRanker ranker, HeldOutQuery query) {
        CandidateGenerator.Gathered gathered = ranker.candidates(query.user(), query.relation());
        ScoredUsers few = BlendedList.of(
                        gathered.all(), new BlendScorer(first, BlendWeights.nameOf(query.relation(), relations)))
                .ranked()
                .first(BlendedList.SHORTLIST, anyone -> true);
        return IntStream.of(few.users()).anyMatch(query.wanted()::contains)
                ? ListExample.whole(query, gathered.closer().extend(gathered.all(), few))
                : Optional.empty();
    }

    private BlendLearner learner(FeatureSet set, Examples examples) {
        return new BlendLearner(set, examples.training, examples.judges, relations);
    }

    /** Goes through the folds' queries, the newest fold first, until about so many have given an example. */
    private Examples gather(
            int wanted,
            FeatureSet set,
            TuningProgress progress,
            BiFunction<OfflineRanker, HeldOutQuery, Optional<ListExample>> example) {
        long most = Math.min(wanted, (long)
                (HEAP_SHARE * Runtime.getRuntime().maxMemory() / (Example.ROWS * set.size() * Float.BYTES)));
        long queries = Math.min(
                (long) MAX_QUERIES * wanted / SHORTLIST_EXAMPLES,
                folds.stream().mapToLong(fold -> fold.queries().size()).sum());
        Examples found = new Examples(new ArrayList<>(), new ArrayList<>());
        int asked = 0;
        double done = 0;
        for (Fold fold : folds) {
            int number = folds.indexOf(fold);
            for (int from = 0; from < fold.queries().size() && done < 1; from += QUERIES_AT_ONCE) {
                List<HeldOutQuery> some = fold.queries()
                        .subList(
                                from,
                                Math.min(from + QUERIES_AT_ONCE, fold.queries().size()));
                List<Optional<ListExample>> made = some.parallelStream()
                        .map(query -> example.apply(fold.ranker(), query)
                                .map(each -> each.inFold(number, fold.split().byTime())))
                        .toList();
                for (int at = 0; at < some.size(); at++) {
                    made.get(at).ifPresent((isJudge(some.get(at), seed) ? found.judges : found.training)::add);
                }
                asked += some.size();
                done = Math.max(
                        asked / (double) queries, (found.training.size() + found.judges.size()) / (double) most);
                progress.reach(done);
            }
        }
        return found;
    }
}
