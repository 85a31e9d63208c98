package dev.weft.model;

import dev.weft.nort.Factor;
import dev.weft.nort.Factorization;
import dev.weft.nort.Shape;
import dev.weft.state.Exclusions;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Everything that ranking needs from one training run. Immutable.
 *
 * @param graph the cells that it was trained on
 * @param factors of the source × target × relation tensor, on the first one, two or three axes
 * @param blend null for the default weights
 */
public record Model(
        ModelSummary summary,
        IdDictionary users,
        IdDictionary relations,
        LinkGraph graph,
        AgeScale timeline,
        Factorization factors,
        DegreeSums margins,
        @Nullable BlendWeights blend,
        Exclusions exclusions,
        ModelLineage lineage) {

    public Model {
        if (graph.users() != users.size()
                || graph.relations() != relations.size()
                || !factors.shape().equals(shape(graph))
                || factors.factors().get(factors.factors().size() - 1).axis()
                        != factors.factors().size() - 1
                || margins.rows().length != users.size()
                || margins.columns().length != users.size()
                || (summary.objective() == Objective.LINKS) != (summary.recipe() != null)) {
            throw new IllegalArgumentException("the parts of the model do not belong together");
        }
    }

    /** What stands in before the first training run: it knows nobody, and its version is 0. */
    public static Model empty() {
        IdDictionary none = new IdDictionary(List.of());
        LinkGraph graph = new LinkGraph.Builder(new int[0], 0).build();
        return new Model(
                ModelSummary.EMPTY,
                none,
                none,
                graph,
                AgeScale.of(new long[0]),
                zeroFactors(graph),
                DegreeSums.zeros(0),
                null,
                Exclusions.NONE,
                new ModelLineage(0, "", 0, 0, ModelLineage.Mark.NEVER, 0, ModelLineage.Mark.NEVER));
    }

    /** The sides of a graph's tensor, none of which may be 0. */
    public static Shape shape(LinkGraph graph) {
        int users = Math.max(1, graph.users());
        return new Shape(users, users, Math.max(1, graph.relations()));
    }

    /** The factors of a graph that has nothing to learn from. */
    public static Factorization zeroFactors(LinkGraph graph) {
        int users = Math.max(1, graph.users());
        float[] right = new float[users * Math.max(1, graph.relations())];
        Factor zero = new Factor(0, new float[users], right, new double[1], new double[1]);
        return new Factorization(shape(graph), 0, List.of(zero));
    }

    /**
     * The user's number. It is {@link IdDictionary#ABSENT} for one whom the model does not know, and for one who was erased
     * after it was trained, since whoever has that name now is someone new.
     *
     * @param erasedAt the time of their latest erasure, or {@link Long#MIN_VALUE}
     */
    public int row(String user, long erasedAt) {
        return erasedAt > exclusions.erasedAt().getOrDefault(user, Long.MIN_VALUE)
                ? IdDictionary.ABSENT
                : users.number(user);
    }

    /** How links became values. Under the {@code values} objective they did not, and the scales are all 1. */
    public LinkValues linkValues() {
        return new LinkValues(Objects.requireNonNullElse(summary.recipe(), Hyperparameters.DEFAULTS));
    }

    public Model with(ModelSummary newSummary, @Nullable BlendWeights newBlend, ModelLineage newLineage) {
        return new Model(
                newSummary, users, relations, graph, timeline, factors, margins, newBlend, exclusions, newLineage);
    }
}
