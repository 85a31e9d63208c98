package dev.weft.train.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.state.Cell;
import java.util.List;
import org.junit.jupiter.api.Test;

class CellTableTest {
    private static final Event LINK = Event.link("ann", "bo", "follow");

    private final CellTable table = new CellTable();

    @Test
    void aLateAddCannotUndoARemove() {
        table.apply(Event.of(Op.REMOVE, "ann", "bo", "follow").at(20));
        table.apply(LINK.at(10));
        assertThat(table.cells()).isZero();
    }

    @Test
    void aRepeatedIdCountsOnceWithinADay() {
        List.of(0L, 1000L, 100_000_000L)
                .forEach(time -> table.apply(LINK.withId("e1").at(time)));
        assertThat(table.snapshot(null).graph().weight(0)).isEqualTo(2);
    }

    @Test
    void anErasedUserComesBackWithNothing() {
        table.apply(LINK.withWeight(5));
        table.apply(Event.link("bo", "cy", "follow"));
        table.apply(Event.of(Op.ERASE, "bo", "", "link"));
        table.apply(Event.link("di", "bo", "follow").at(10));
        table.apply(LINK);

        TrainingSet snapshot = table.snapshot(null);
        assertThat(snapshot.users().all()).containsExactly("ann", "bo");
        assertThat(snapshot.graph().weight(0)).isEqualTo(1);
    }

    @Test
    void cellStatesAndErasuresMayArriveInAnyOrder() {
        table.put("ann", "bo", "follow", added(10));
        table.put("cy", "bo", "follow", added(30));
        table.erase("bo", 20);
        table.put("bo", "di", "follow", added(15));

        assertThat(table.snapshot(null).users().all()).containsExactlyInAnyOrder("bo", "cy");
    }

    @Test
    void theCellsSurviveTheClearingOutOfDeletedOnes() {
        for (int user = 0; user < 30_000; user++) {
            table.put("u" + user, "hub", "follow", added(user));
            if (user % 1000 != 0) {
                table.put("u" + user, "hub", "follow", Cell.ABSENT);
            }
        }
        long before = table.fingerprint();

        assertThat(table.snapshot(null).fingerprint()).isEqualTo(before);
        table.put("u1000", "hub", "follow", Cell.ABSENT);
        assertThat(table.cells()).isEqualTo(29);
    }

    private static Cell added(long time) {
        return Cell.ABSENT.apply(Op.ADD, 1, time);
    }
}
