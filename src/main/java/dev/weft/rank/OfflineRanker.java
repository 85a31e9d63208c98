package dev.weft.rank;

import dev.weft.model.BlendWeights;
import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.rank.blend.BlendScorer;
import dev.weft.rank.blend.CandidateGenerator;
import dev.weft.rank.blend.CandidateSet;
import dev.weft.rank.factor.FactorIndex;
import dev.weft.rank.factor.UserEmbedding;
import dev.weft.rank.graph.BaselineRankers;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.query.ModelStateView;
import dev.weft.rank.query.UserLinks;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The steps of ranking, by number and without the filter, for training to measure and learn from. A relation may be
 * {@link LinkGraph#ANY}. Safe for many threads.
 */
public final class OfflineRanker {
    private final Model model;
    private final FactorIndex space;
    private @Nullable GraphIndex structure;

    public OfflineRanker(Model model) {
        this.model = model;
        space = new FactorIndex(model);
    }

    /**
     * A list that grades as the factorization's best {@code k} do. Most lists miss all of {@code wanted}, and the search
     * for those is cut short.
     */
    public int[] byFactors(int user, int relation, int k, int[] wanted) {
        UserEmbedding taste = space.taste(user);
        if (taste.isBlank()) {
            return new int[0];
        }
        IntPredicate open = BaselineRankers.open(model.graph(), user, relation);
        return space.targets(relation)
                .topIfAmong(space.probe(taste, relation), k, open, wanted)
                .users();
    }

    /** The best targets by a blend, or with null by the untuned one. */
    public int[] byBlend(@Nullable BlendWeights blend, int user, int relation, int k) {
        return new BlendScorer(blend, model.relations().name(relation))
                .rank(pool(user, relation), k)
                .users();
    }

    /** The blend's candidates, as a query would gather them. */
    public CandidateSet pool(int user, int relation) {
        String name = relation == LinkGraph.ANY ? null : model.relations().name(relation);
        UserLinks ego = new ModelStateView(model).ego(model.users().name(user), name);
        UserEmbedding taste = ego.isStranger() ? space.blank() : space.taste(user);
        return new CandidateGenerator(space, structure(), false).gather(ego, taste, relation, new int[0]);
    }

    public BaselineRankers baselines() {
        return new BaselineRankers(model.graph(), structure());
    }

    /** Built on first use, since tuning's many trials need only the factors. */
    private synchronized GraphIndex structure() {
        if (structure == null) {
            structure = new GraphIndex(model.graph());
        }
        return structure;
    }
}
