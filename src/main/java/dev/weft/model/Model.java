package dev.weft.model;

import dev.weft.kernel.Matrix;
import dev.weft.model.array.IdDictionary;
import dev.weft.model.factor.Factors;
import dev.weft.model.factor.SearchOrders;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.TieTable;
import dev.weft.state.Exclusions;
import dev.weft.state.LiveState;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Everything that ranking needs from one training run. Immutable.
 *
 * @param blend null for the default weights
 */
public record Model(
        ModelSummary summary,
        IndexedLinks links,
        FittedTensor tensor,
        @Nullable BlendWeights blend,
        ModelLineage lineage) {
    public Model {
        if ((summary.objective() == Objective.LINKS) != (summary.recipe() != null)) {
            throw new IllegalArgumentException("the parts of the model do not belong together");
        }
    }

    /** What stands in before the first training run: it knows nobody, and its version is 0. */
    public static Model empty() {
        return unfitted(IndexedLinks.of(
                SortedLinks.allCounted(NamedGraph.EMPTY, AgeScale.of(new long[0]), IndexedLinks.Context.NONE)));
    }

    /** One that knows these links, and has learned nothing from them. */
    public static Model unfitted(IndexedLinks links) {
        ModelLineage lineage = new ModelLineage(0, "", 0, 0, ModelLineage.Mark.NEVER, 0, ModelLineage.Mark.NEVER);
        return new Model(
                ModelSummary.EMPTY,
                links,
                FittedTensor.zeros(links.users().size(), links.relations().size()),
                null,
                lineage);
    }

    public IdDictionary users() {
        return links.users();
    }

    public IdDictionary relations() {
        return links.relations();
    }

    public TieTable ties() {
        return links.graph().ties();
    }

    public AgeScale timeline() {
        return links.timeline();
    }

    public Exclusions exclusions() {
        return links.context().exclusions();
    }

    public Factors factors() {
        return tensor.factors();
    }

    /**
     * The user's number. It is {@link IdDictionary#ABSENT} for one whom the model does not know, and for one who was
     * erased after it was trained, since whoever has that name now is someone new.
     *
     * @param erasedAt the time of their latest erasure, or {@link LiveState#NEVER}
     */
    public int row(String user, long erasedAt) {
        return isErasedSince(user, erasedAt) ? IdDictionary.ABSENT : users().number(user);
    }

    /** Whether an erasure at this time is one that the model has not seen. */
    public boolean isErasedSince(String user, long erasedAt) {
        return erasedAt != LiveState.NEVER && erasedAt > exclusions().erasedAt().getOrDefault(user, LiveState.NEVER);
    }

    /** How links became values. Under the {@code values} objective they did not, and the scales are all 1. */
    public LinkValues linkValues() {
        return new LinkValues(Objects.requireNonNullElse(summary.recipe(), Hyperparameters.DEFAULTS));
    }

    public Model with(ModelSummary newSummary, @Nullable BlendWeights newBlend, ModelLineage newLineage) {
        return new Model(newSummary, links, tensor, newBlend, newLineage);
    }

    /** The same fit under hyperparameters that differ only in their popularity. */
    public Model withPopularity(Hyperparameters other) {
        float[] before = linkValues().boosts(tensor.sums());
        float[] after = new LinkValues(other).boosts(tensor.sums());
        SearchOrders orders = tensor.orders().boosted(Matrix.floats(before.length, user -> after[user] / before[user]));
        return new Model(
                summary.with(other),
                links,
                new FittedTensor(factors(), orders, tensor.sums(), tensor.ranges()),
                blend,
                lineage);
    }
}
