package dev.weft.rank;

import dev.weft.model.Blend;
import dev.weft.model.Graph;
import dev.weft.model.Model;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The steps of ranking, by number and without the filter, for training to measure and learn from. A relation may be
 * {@link Graph#ANY}. Safe for many threads.
 */
public final class Rehearsal {
    private final Model model;
    private final Space space;
    private @Nullable Structure structure;

    public Rehearsal(Model model) {
        this.model = model;
        space = new Space(model);
    }

    /**
     * A list that grades as the factorization's best {@code k} do. Most lists miss all of {@code wanted}, and the search
     * for those is cut short.
     */
    public int[] byFactors(int user, int relation, int k, int[] wanted) {
        Taste taste = space.taste(user);
        if (taste.isBlank()) {
            return new int[0];
        }
        IntPredicate open = Baselines.open(model.graph(), user, relation);
        return space.targets(relation)
                .topIfAmong(space.probe(taste, relation), k, open, wanted)
                .users();
    }

    /** The best targets by a blend, or with null by the untuned one. */
    public int[] byBlend(@Nullable Blend blend, int user, int relation, int k) {
        return new Network(blend, model.relations().name(relation))
                .rank(pool(user, relation), k)
                .users();
    }

    /** The blend's candidates, as a query would gather them. */
    public Pool pool(int user, int relation) {
        String name = relation == Graph.ANY ? null : model.relations().name(relation);
        Ego ego = new ModelView(model).ego(model.users().name(user), name);
        Taste taste = ego.isStranger() ? space.blank() : space.taste(user);
        return new Gatherer(space, structure(), false).gather(ego, taste, relation, new int[0]);
    }

    public Baselines baselines() {
        return new Baselines(model.graph(), structure());
    }

    /** Built on first use, since tuning's many trials need only the factors. */
    private synchronized Structure structure() {
        if (structure == null) {
            structure = new Structure(model.graph());
        }
        return structure;
    }
}
