package dev.weft.rank.blend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weft.event.Event;
import dev.weft.kernel.Matrix;
import dev.weft.model.BlendWeights;
import dev.weft.model.Model;
import dev.weft.model.array.ScoredUsers;
import dev.weft.rank.OfflineRanker;
import dev.weft.rank.factor.FactorIndex;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.ModelStateView;
import dev.weft.rank.query.UserLinks;
import dev.weft.state.policy.RelationRoles;
import dev.weft.train.Communities;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BlendedListTest {
    private static final Model MODEL = Communities.train(Communities.events(6, 1));
    private static final int USER = MODEL.users().number("c0u3");

    /** The second network wants the opposite of the first. */
    private static final BlendWeights CONTRARY = FeatureSet.LISTS
            .untuned()
            .withShortlist(FeatureSet.SHORTLISTS.untuned().plus(-1, FeatureSet.SHORTLISTS.untuned(), 0));

    @Test
    void theSecondNetworkOrdersTheShortlistAndLeavesTheRest() {
        int[] first = ranked(null, anyone -> true).users();
        ScoredUsers both = ranked(CONTRARY, anyone -> true);

        int[] expected = first.clone();
        IntArrays.reverse(expected, 0, BlendedList.SHORTLIST);
        assertThat(first.length).isGreaterThan(BlendedList.SHORTLIST);
        assertThat(both.users()).containsExactly(expected);
        assertThat(both.scores()).isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(IntStream.range(0, both.size())
                        .mapToDouble(at -> both.scores()[at])
                        .sum())
                .isBetween(0.5, 1.001);
    }

    @Test
    void onlyTheEligibleAreShortlisted() {
        int[] first = ranked(null, anyone -> true).users();
        int last = first[first.length - 1];

        assertThat(ranked(CONTRARY, target -> target == last).users())
                .startsWith(last, first[0])
                .hasSameSizeAs(first);
    }

    @Test
    void weightsOfOtherFeaturesAreNotUsed() {
        BlendWeights later = BlendWeights.linear(ShortlistFeature.SET + 1, new float[FeatureSet.SHORTLISTS.size()]);

        assertThat(ranked(CONTRARY.withShortlist(later), anyone -> true).users())
                .containsExactly(ranked(null, anyone -> true).users());
    }

    /** ann → bo ← cy → di: cy, who is like ann, links to di. */
    @Test
    void threeStepsAreCountedFromTheTargetsSide() {
        Model model = Communities.train(List.of(
                Event.link("ann", "bo", "follow"), Event.link("cy", "bo", "follow"), Event.link("cy", "di", "follow")));
        CandidateGenerator.Gathered gathered =
                new OfflineRanker(model).candidates(model.users().number("ann"), 0);
        Matrix row = gathered.closer()
                .extend(gathered.all(), new ScoredUsers(new int[] {model.users().number("di")}, new float[] {1}))
                .features();
        Function<ShortlistFeature, Float> feature = name -> row.get(0, Feature.COUNT + name.ordinal());

        assertThat(feature.apply(ShortlistFeature.THREE_STEP_WALKS))
                .isCloseTo(FeatureScales.paths(3 / 4f), within(1e-3f));
        assertThat(feature.apply(ShortlistFeature.MOST_LIKE_SOURCE)).isCloseTo((float) Math.sqrt(0.5), within(1e-6f));
        assertThat(feature.apply(ShortlistFeature.NEAR_SHARE)).isEqualTo(1 / 2f);
        assertThat(feature.apply(ShortlistFeature.ROOTED)).isZero();
    }

    @Test
    void targetsOfTheBestCandidatesCommunityAreLikestThem() {
        int[] users = Stream.of("c1u1", "c1u2", "c1u3", "c1u4", "c2u1")
                .mapToInt(MODEL.users()::number)
                .toArray();
        UserLinks links =
                new ModelStateView(MODEL, RelationRoles.DEFAULTS).linksOf(new CurrentModel(MODEL), "c0u3", "follow");
        FactorIndex factors = new FactorIndex(MODEL);
        CandidateGenerator.Gathered gathered = new CandidateGenerator(
                        factors, new GraphIndex(new CurrentModel(MODEL)), false)
                .gather(links, factors.embedding(USER), 0, users);

        CandidateSet few =
                gathered.closer().extend(gathered.all(), new ScoredUsers(users, new float[] {1, 1, 1, 1, 1}));

        IntFunction<Float> likeness = user -> few.features()
                .get(
                        Arrays.binarySearch(few.targets(), user),
                        Feature.COUNT + ShortlistFeature.LIKE_BEST_TARGETS.ordinal());
        assertThat(IntStream.of(users).limit(4).mapToObj(likeness))
                .allSatisfy(insider -> assertThat(insider).isGreaterThan(likeness.apply(users[4])));
    }

    @Test
    void aSumOfNetworksScoresTheSumOfTheirScores() {
        Random random = new Random(1);
        BlendWeights one = network(16, "follow", random);
        BlendWeights other = network(32, "message", random);
        Matrix rows = Matrix.of(5, Feature.COUNT, (row, column) -> random.nextGaussian());

        for (String relation : List.of("follow", "message", "new")) {
            float[] ofOne = new BlendScorer(one, relation).scores(rows);
            float[] ofOther = new BlendScorer(other, relation).scores(rows);
            assertThat(new BlendScorer(one.plus(0.3f, other, -2), relation).scores(rows))
                    .containsExactly(Matrix.floats(5, row -> 0.3 * ofOne[row] - 2 * ofOther[row]), within(1e-3f));
        }
    }

    private static BlendWeights network(int units, String relation, Random random) {
        IntFunction<float[]> drawn = count -> Matrix.floats(count, at -> random.nextGaussian());
        return BlendWeights.of(
                Feature.SET,
                drawn.apply(Feature.COUNT * units),
                drawn.apply(units),
                drawn.apply(units + Feature.COUNT),
                Map.of(relation, drawn.apply(units + Feature.COUNT)));
    }

    private static ScoredUsers ranked(BlendWeights weights, IntPredicate eligible) {
        return BlendedList.of(new OfflineRanker(MODEL).candidates(USER, 0), weights, "follow", eligible)
                .ranked();
    }
}
