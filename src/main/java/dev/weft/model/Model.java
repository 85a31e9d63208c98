package dev.weft.model;

import dev.weft.nort.Factor;
import dev.weft.nort.Factorization;
import dev.weft.nort.Shape;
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
        Names users,
        Names relations,
        Graph graph,
        Timeline timeline,
        Factorization factors,
        Margins margins,
        @Nullable Blend blend,
        Exclusions exclusions,
        Lineage lineage) {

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
        Names none = new Names(List.of());
        Graph graph = new Graph.Builder(new int[0], 0).build();
        return new Model(
                ModelSummary.EMPTY,
                none,
                none,
                graph,
                Timeline.of(new long[0]),
                zeroFactors(graph),
                Margins.zeros(0),
                null,
                Exclusions.NONE,
                new Lineage(0, "", 0, 0, Lineage.Mark.NEVER, 0, Lineage.Mark.NEVER));
    }

    /** The sides of a graph's tensor, none of which may be 0. */
    public static Shape shape(Graph graph) {
        int users = Math.max(1, graph.users());
        return new Shape(users, users, Math.max(1, graph.relations()));
    }

    /** The factors of a graph that has nothing to learn from. */
    public static Factorization zeroFactors(Graph graph) {
        int users = Math.max(1, graph.users());
        float[] right = new float[users * Math.max(1, graph.relations())];
        Factor zero = new Factor(0, new float[users], right, new double[1], new double[1]);
        return new Factorization(shape(graph), 0, List.of(zero));
    }

    /**
     * The user's number. It is {@link Names#ABSENT} for one whom the model does not know, and for one who was erased
     * after it was trained, since whoever has that name now is someone new.
     *
     * @param erasedAt the time of their latest erasure, or {@link Long#MIN_VALUE}
     */
    public int row(String user, long erasedAt) {
        return erasedAt > exclusions.erasedAt().getOrDefault(user, Long.MIN_VALUE) ? Names.ABSENT : users.number(user);
    }

    /** How links became values. Under the {@code values} objective they did not, and the scales are all 1. */
    public LinkValues linkValues() {
        return new LinkValues(Objects.requireNonNullElse(summary.recipe(), Recipe.DEFAULTS));
    }

    public Model with(ModelSummary newSummary, @Nullable Blend newBlend, Lineage newLineage) {
        return new Model(
                newSummary, users, relations, graph, timeline, factors, margins, newBlend, exclusions, newLineage);
    }
}
