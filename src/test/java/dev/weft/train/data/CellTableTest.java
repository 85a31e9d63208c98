package dev.weft.train.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.state.Cell;
import dev.weft.state.CellHistory;
import dev.weft.state.EntryKind;
import dev.weft.state.UserStatus;
import dev.weft.state.policy.RelationRoles;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CellTableTest {
    private final CellTable table = new CellTable();

    @Test
    void aSnapshotHoldsNothingOfAnErasedUserWhoseCellsAreStillBeingDeleted() {
        put("ann", "bo", added(10));
        put("cy", "bo", added(30));
        table.onStatus("bo", new UserStatus(false, Cell.NEVER, 20));
        put("bo", "di", added(15));

        assertThat(table.snapshot(null, LinkPolicy.DEFAULTS).users().all()).containsExactlyInAnyOrder("bo", "cy");
    }

    @Test
    void theCellsSurviveTheClearingOutOfDeletedOnes() {
        for (int user = 0; user < 30_000; user++) {
            put("u" + user, "hub", added(user));
            if (user % 1000 != 0) {
                put("u" + user, "hub", CellHistory.EMPTY);
            }
        }
        long before = table.fingerprint();

        assertThat(table.snapshot(null, LinkPolicy.DEFAULTS).totals().fingerprint())
                .isEqualTo(before);
        put("u1000", "hub", CellHistory.EMPTY);
        assertThat(table.cells()).isEqualTo(29);
    }

    @Test
    void theFingerprintFollowsHidingsAndBlocks() {
        table.apply(Event.link("ann", "bo", "follow"));
        long plain = table.fingerprint();
        for (List<Op> pair : List.of(List.of(Op.HIDE, Op.UNHIDE), List.of(Op.BLOCK, Op.UNBLOCK))) {
            table.apply(Event.of(pair.get(0), "ann", "bo", "follow"));
            assertThat(table.fingerprint()).isNotEqualTo(plain);
            table.apply(Event.of(pair.get(1), "ann", "bo", "follow"));
            assertThat(table.fingerprint()).isEqualTo(plain);
        }
    }

    @Test
    void manyCellsWithIdsOfEveryLengthAreEachFoundAgain() {
        Random random = new Random(1);
        Map<List<String>, Float> expected = new HashMap<>();
        for (int count = 0; count < 100_000; count++) {
            int source = random.nextInt(2_000);
            Event event =
                    Event.link("é\0".repeat(source % 160) + source, "t" + random.nextInt(30), "r" + random.nextInt(3));
            table.apply(event.at(random.nextLong(-60_000_000_000_000L, 1_700_000_000_000L)));
            expected.merge(List.of(event.source(), event.target(), event.relation()), 1f, Float::sum);
        }

        TrainingSet set = table.snapshot(null, new LinkPolicy(RelationRoles.DEFAULTS, false, false));
        assertThat(set.graph().cells()).isEqualTo(expected.size());
        expected.forEach((cell, weight) -> assertThat(set.graph()
                        .weight(set.graph()
                                .find(
                                        set.users().number(cell.get(0)),
                                        set.users().number(cell.get(1)),
                                        set.relations().number(cell.get(2)))))
                .isEqualTo(weight));
    }

    private void put(String source, String target, CellHistory history) {
        table.onEntry(EntryKind.CELL, source, target, "follow", history);
    }

    private static CellHistory added(long time) {
        return CellHistory.EMPTY.with(Op.ADD, 1, time);
    }
}
