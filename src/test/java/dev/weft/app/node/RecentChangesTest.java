package dev.weft.app.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.rank.query.CellChange;
import dev.weft.state.Cell;
import java.util.List;
import org.junit.jupiter.api.Test;

class RecentChangesTest {
    @Test
    void theNewestCellsAreKeptEachOnceAndOnlyThoseAfterTheCutAreGiven() {
        RecentChanges recent = new RecentChanges(3);
        recent.put(0, 0, to("a"));
        recent.put(0, 1, to("b"));
        recent.put(1, 0, to("c"));
        recent.put(0, 2, to("a"));
        recent.put(1, 1, to("d"));

        assertThat(recent.since(List.of(0L, 0L))).containsExactly(to("c"), to("a"), to("d"));
        assertThat(recent.since(List.of(2L, 1L))).containsExactly(to("a"), to("d"));
    }

    private static CellChange to(String target) {
        return new CellChange("ann", target, "follow", Cell.ABSENT);
    }
}
