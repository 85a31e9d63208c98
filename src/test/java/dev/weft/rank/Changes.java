package dev.weft.rank;

import dev.weft.event.Event;
import dev.weft.model.Model;
import dev.weft.rank.query.CellChange;
import dev.weft.rank.query.RankSettings;
import dev.weft.state.Cell;
import dev.weft.stream.topology.TestLiveState;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Events after a model, as a node that follows the changelog hands them to its recommender. */
final class Changes {
    private Changes() {}

    /** The recommender of a model of {@code before}, once {@code since} have come too. */
    static Recommender following(Model model, List<Event> before, List<Event> since) {
        TestLiveState live = new TestLiveState(before);
        since.forEach(live::apply);
        Set<CellChange> changes = new LinkedHashSet<>();
        for (Event event : since) {
            live.between(event.source(), event.target()).out().stream()
                    .filter(link -> link.relation().equals(event.relation()))
                    .forEach(link -> changes.add(new CellChange(
                            event.source(),
                            event.target(),
                            event.relation(),
                            new Cell(true, link.weight(), link.first(), link.last(), Cell.NEVER))));
        }
        return new Recommender(model, live, RankSettings.DEFAULTS).following(changes);
    }
}
