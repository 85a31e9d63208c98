package dev.weft.train;

import dev.weft.model.Exclusions;
import dev.weft.model.Graph;
import dev.weft.model.Lineage;
import dev.weft.model.Names;
import dev.weft.model.Timeline;
import java.util.Arrays;

/**
 * The cells of one training run. Immutable.
 *
 * @param keptUsers for each of the first users, their number in the model before; the rest are new
 * @param keptRelations likewise
 */
@SuppressWarnings("ArrayRecordComponent")
record Snapshot(
        Names users,
        Names relations,
        Graph graph,
        Timeline timeline,
        Exclusions exclusions,
        long fingerprint,
        int[] keptUsers,
        int[] keptRelations) {

    Lineage.Mark mark() {
        return new Lineage.Mark(graph.cells(), timeline.newest());
    }

    /** The same users with other cells, which no earlier model may be the start for. */
    Snapshot with(Graph other) {
        return new Snapshot(users, relations, other, timeline, exclusions, fingerprint, new int[0], new int[0]);
    }

    /** With nobody barred from anyone's list. */
    Snapshot withoutExclusions() {
        return new Snapshot(users, relations, graph, timeline, Exclusions.NONE, fingerprint, keptUsers, keptRelations);
    }

    /** Numbered so that users who link to each other sit together, which no earlier model then matches. */
    Snapshot clustered() {
        int[] numbers = Locality.numbers(graph);
        String[] names = new String[numbers.length];
        for (int user = 0; user < numbers.length; user++) {
            names[numbers[user]] = users.name(user);
        }
        Names moved = new Names(Arrays.asList(names));
        return new Snapshot(
                moved, relations, graph.renumbered(numbers), timeline, exclusions, fingerprint, new int[0], new int[0]);
    }
}
