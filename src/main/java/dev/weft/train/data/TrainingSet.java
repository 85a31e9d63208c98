package dev.weft.train.data;

import dev.weft.model.IndexedLinks;
import dev.weft.model.ModelLineage;
import dev.weft.model.NamedGraph;
import dev.weft.model.SortedLinks;
import dev.weft.model.array.IdDictionary;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.influence.DefenceReport;
import dev.weft.state.Exclusions;

/**
 * The cells of one training run. Immutable.
 *
 * @param keptUsers for each of the first users, their number in the model before; the rest are new
 * @param keptRelations likewise
 */
@SuppressWarnings("ArrayRecordComponent")
public record TrainingSet(SortedLinks links, Totals totals, int[] keptUsers, int[] keptRelations) {
    /** Of all the live cells as they were sent, whatever their role. */
    public record Totals(long cells, int users, int relations, long fingerprint) {}

    public IdDictionary users() {
        return links.counted().users();
    }

    public IdDictionary relations() {
        return links.counted().relations();
    }

    /** The links that count. */
    public LinkGraph graph() {
        return links.counted().graph();
    }

    public AgeScale timeline() {
        return links.timeline();
    }

    public Exclusions exclusions() {
        return links.context().exclusions();
    }

    public ModelLineage.Mark mark() {
        return new ModelLineage.Mark(totals.cells, timeline().newest());
    }

    /** The same users with just these links and nobody barred, to be judged on links that were held out. */
    public TrainingSet with(LinkGraph other) {
        IndexedLinks.Context context =
                new IndexedLinks.Context(Exclusions.NONE, links.context().roles(), DefenceReport.NONE);
        SortedLinks part = new SortedLinks(
                new NamedGraph(users(), relations(), other),
                LinkGraph.empty(other.users(), other.relations()),
                NamedGraph.EMPTY,
                timeline(),
                links.lastActive(),
                links.standings(),
                context);
        return new TrainingSet(
                part,
                new Totals(other.cells(), other.users(), other.relations(), totals.fingerprint),
                new int[0],
                new int[0]);
    }

    /** Numbered so that users who link to each other sit together, which no earlier model then matches. */
    public TrainingSet clustered() {
        return new TrainingSet(links.renumbered(UserReordering.numbers(graph())), totals, new int[0], new int[0]);
    }
}
