package dev.weft.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Op;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CellHistoryTest {
    @Property(tries = 200, seed = "1")
    void storedAfterEveryEventItComesToWhatTheCellRuleGives(@ForAll long seed) {
        Random random = new Random(seed);
        CellHistory history = CellHistory.EMPTY;
        Cell cell = Cell.ABSENT;
        for (int count = 0; count < 4 * CellHistory.DEPTH; count++) {
            Op op = List.of(Op.ADD, Op.ADD, Op.ADD, Op.SET, Op.REMOVE).get(random.nextInt(5));
            double weight = random.nextBoolean() ? 1 : random.nextGaussian();
            long time = count - 10L + random.nextInt(5);
            history = CellHistory.of(history.with(op, weight, time).bytes());
            cell = cell.apply(op, weight, time);
            assertThat(history.cell()).isEqualTo(cell);
        }
        long erasedAt = random.nextInt(4 * CellHistory.DEPTH) - 10L;
        assertThat(history.after(erasedAt).reachesBackTo(erasedAt)).isFalse();
        assertThat(history.after(erasedAt).cell().live()).isEqualTo(cell.live() && cell.last() > erasedAt);
    }

    @Test
    void anErasureTakesExactlyItsShareOfABusyCell() {
        assertThat(adds(100).after(100 - CellHistory.DEPTH).cell().weight()).isEqualTo(2.0 * CellHistory.DEPTH);
    }

    @Test
    void whenTooManyEventsOvertookAnErasureNoErasedWeightStays() {
        assertThat(adds(100).after(50).cell().weight()).isEqualTo(1 + 2.0 * CellHistory.DEPTH);
    }

    private static CellHistory adds(int count) {
        CellHistory history = CellHistory.EMPTY;
        for (int time = 1; time <= count; time++) {
            history = history.with(Op.ADD, 2, time);
        }
        return history;
    }
}
