package dev.weft.train.data;

import dev.weft.model.AgeScale;
import dev.weft.model.IdDictionary;
import dev.weft.model.LinkGraph;
import dev.weft.model.ModelLineage;
import dev.weft.state.Exclusions;
import java.util.Arrays;

/**
 * The cells of one training run. Immutable.
 *
 * @param keptUsers for each of the first users, their number in the model before; the rest are new
 * @param keptRelations likewise
 */
@SuppressWarnings("ArrayRecordComponent")
public record TrainingSet(
        IdDictionary users,
        IdDictionary relations,
        LinkGraph graph,
        AgeScale timeline,
        Exclusions exclusions,
        long fingerprint,
        int[] keptUsers,
        int[] keptRelations) {

    public ModelLineage.Mark mark() {
        return new ModelLineage.Mark(graph.cells(), timeline.newest());
    }

    /** The same users with other cells, which no earlier model may be the start for. */
    public TrainingSet with(LinkGraph other) {
        return new TrainingSet(users, relations, other, timeline, exclusions, fingerprint, new int[0], new int[0]);
    }

    /** With nobody barred from anyone's list. */
    public TrainingSet withoutExclusions() {
        return new TrainingSet(
                users, relations, graph, timeline, Exclusions.NONE, fingerprint, keptUsers, keptRelations);
    }

    /** Numbered so that users who link to each other sit together, which no earlier model then matches. */
    public TrainingSet clustered() {
        int[] numbers = UserReordering.numbers(graph);
        String[] names = new String[numbers.length];
        for (int user = 0; user < numbers.length; user++) {
            names[numbers[user]] = users.name(user);
        }
        IdDictionary moved = new IdDictionary(Arrays.asList(names));
        return new TrainingSet(
                moved, relations, graph.renumbered(numbers), timeline, exclusions, fingerprint, new int[0], new int[0]);
    }
}
