package dev.weft.state;

import static dev.weft.event.Op.ADD;
import static dev.weft.event.Op.REMOVE;
import static dev.weft.event.Op.SET;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class CellTest {
    @Test
    void anAddOlderThanARemoveLeavesNoCell() {
        Cell removed = Cell.ABSENT.apply(REMOVE, 1, 20);

        assertThat(removed.apply(ADD, 1, 10)).isSameAs(removed);
        assertThat(removed.removed()).isTrue();
        assertThat(Cell.ABSENT.removed()).isFalse();
    }

    @Test
    void aSetOrRemoveOlderThanTheNewestEventIsIgnored() {
        Cell cell = Cell.ABSENT.apply(ADD, 2, 30);

        assertThat(cell.apply(SET, 9, 29)).isSameAs(cell);
        assertThat(cell.apply(REMOVE, 1, 29)).isSameAs(cell);
    }

    @Test
    void aLateAddCountsOnlyIfItIsNoOlderThanTheLastSet() {
        Cell cell = Cell.ABSENT.apply(ADD, 1, 5).apply(SET, 10, 20).apply(ADD, 1, 40);

        assertThat(cell.apply(ADD, 1, 19)).isSameAs(cell);
        assertThat(cell.apply(ADD, 1, 30)).isEqualTo(new Cell(true, 12, 5, 40, 20));
    }

    @Test
    void onEqualTimesTheLaterArrivalWins() {
        assertThat(Cell.ABSENT.apply(ADD, 1, 7).apply(REMOVE, 1, 7).live()).isFalse();
        assertThat(Cell.ABSENT.apply(REMOVE, 1, 7).apply(ADD, 3, 7).weight()).isEqualTo(3);
        assertThat(Cell.ABSENT.apply(SET, 1, 7).apply(SET, 2, 7).weight()).isEqualTo(2);
    }

    @Test
    void aCellAddedAgainStartsAfresh() {
        Cell again = Cell.ABSENT.apply(ADD, 5, 1).apply(REMOVE, 1, 2).apply(ADD, 1, 3);

        assertThat(again).isEqualTo(new Cell(true, 1, 3, 3, 2));
    }

    @Test
    void theTotalStaysFinite() {
        Cell cell = Cell.ABSENT.apply(ADD, Double.MAX_VALUE, 1).apply(ADD, Double.MAX_VALUE, 1);

        assertThat(cell.weight()).isEqualTo(Double.MAX_VALUE);
    }

    @Property(tries = 200, seed = "1")
    void addsGiveTheSameCellInAnyOrder(
            @ForAll @Size(min = 1, max = 20) List<@IntRange(min = -50, max = 50) Integer> times, @ForAll long seed) {
        List<Integer> shuffled = new ArrayList<>(times);
        Collections.shuffle(shuffled, new Random(seed));
        Cell cell = Cell.ABSENT;
        for (int time : shuffled) {
            cell = cell.apply(ADD, 1, time);
        }

        assertThat(cell)
                .isEqualTo(new Cell(true, times.size(), Collections.min(times), Collections.max(times), Cell.NEVER));
    }
}
