package dev.weft.stream.topology;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.state.LiveState;
import dev.weft.state.LiveState.Link;
import dev.weft.state.LiveState.Surroundings;
import dev.weft.state.StateLimits;
import dev.weft.stream.store.StoreKey;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class PartitionProcessorTest {
    private static final int PARTITIONS = 3;
    private static final int ALL = Integer.MAX_VALUE;

    private final long now = System.currentTimeMillis();
    private final TestPartitions partitions = new TestPartitions(PARTITIONS, TestPartitions.USUAL);

    @Test
    void erasingAHubLeavesItsIdNowhereButInTheRecordOfTheErasure() {
        for (int fan = 0; fan < UserEraser.CHUNK + 50; fan++) {
            partitions.send(event(Op.ADD, "fan" + fan, "secret", 1), 0);
            partitions.send(event(Op.ADD, "secret", "fan" + fan, 1).withId("id" + fan), 0);
        }
        partitions.apply(
                event(Op.BLOCK, "fan1", "secret", 1),
                event(Op.DISMISS, "fan2", "secret", 1),
                event(Op.REMOVE, "fan3", "secret", 2),
                event(Op.ADD, "fan1", "fan2", 1));

        partitions.apply(event(Op.ERASE, "secret", "", 5));

        assertThat(partitions.stored())
                .filteredOn(entry -> (new String(entry.getKey(), ISO_8859_1) + new String(entry.getValue(), ISO_8859_1))
                        .contains("secret"))
                .hasSize(PARTITIONS)
                .allMatch(entry -> entry.getKey()[0] == StoreKey.STATUS);
        assertThat(partitions.totals().cells()).isEqualTo(Map.of("link", 1L));
        assertThat(partitions.totals().users()).isEqualTo(2);
    }

    @Test
    void aQueryReadsABoundedPartOfAHubButAllThatBarsIt() {
        for (int fan = 0; fan < 50; fan++) {
            partitions.apply(event(Op.ADD, "fan" + fan, "hub", 1), event(Op.ADD, "hub", "fan" + fan, 1));
        }
        partitions.apply(
                event(Op.BLOCK, "zed", "hub", 1),
                event(Op.DISMISS, "hub", "yan", 1),
                event(Op.DISMISS, "xia", "hub", 1),
                event(Op.REMOVE, "hub", "fan49", now));

        PartitionReader reader = partitions.readerOf("hub");
        Surroundings around = reader.around("hub", 5, 3);

        assertThat(around.out()).hasSize(5);
        assertThat(around.in()).hasSize(3);
        assertThat(around.barred()).containsExactlyInAnyOrder("zed", "yan");
        assertThat(around.quiet()).hasSize(1);
        assertThat(List.of(around.outCut(), around.inCut())).containsOnly(true);
        assertThat(reader.between("hub", "fan48").out()).hasSize(1);
        assertThat(reader.between("hub", "fan49").out()).isEmpty();
    }

    @Test
    void idsThatBeginAlikeOrHoldAnyCharacterStayApart() {
        List<String> ids = List.of("a", "a\0", "a\0\4", "ab", "用户", "x".repeat(Event.MAX_TEXT_BYTES));
        ids.forEach(id -> partitions.apply(Event.link(id, id, id).at(1)));

        assertThat(ids)
                .allSatisfy(id -> assertThat(weights(partitions.readerOf(id).linksFrom(id, "", "", ALL)))
                        .isEqualTo(Map.of(List.of(id, id), 1.0)));
    }

    @Test
    void aQuietPeriodLeavesOnlyItsTombstoneWhenItEnds() {
        partitions.apply(event(Op.REMOVE, "ann", "bo", now), event(Op.REMOVE, "ann", "long ago", 1));
        assertThat(storedOfKind(StoreKey.Kind.QUIET)).containsExactly("bo");

        partitions.pass(Duration.ofDays(91));

        assertThat(storedOfKind(StoreKey.Kind.QUIET)).isEmpty();
        partitions.apply(event(Op.ADD, "ann", "bo", now - 1));
        assertThat(partitions.totals().cells()).isEmpty();
    }

    @Test
    void aQueryPassesABoundedNumberOfTombstonesAndSaysThatItStopped() {
        for (int gone = 100; gone < 200; gone++) {
            partitions.apply(event(Op.REMOVE, "ann", "u" + gone, 1));
        }
        partitions.apply(event(Op.ADD, "ann", "u999", 1));
        PartitionReader reader = partitions.readerOf("ann");

        assertThat(reader.around("ann", 5, 5))
                .isEqualTo(new Surroundings(List.of(), List.of(), Set.of(), Set.of(), true, false));
        assertThat(reader.around("ann", 50, 5).outCut()).isFalse();
        assertThat(reader.between("ann", "u999").out()).hasSize(1);
    }

    @Test
    void theCellsBetweenTwoUsersAreReadAtTheHomeOfEither() {
        partitions.apply(
                Event.link("ann", "bo", "follow").at(1),
                Event.link("ann", "bo", "like").at(2),
                Event.link("bo", "ann", "report").at(3),
                Event.link("ann", "bob", "follow").at(4),
                Event.of(Op.REMOVE, "bo", "ann", "follow").at(5));

        assertThat(partitions.readerOf("ann").between("ann", "bo"))
                .isEqualTo(new LiveState.Between(
                        List.of(new Link("bo", "follow", 1, 1, 1), new Link("bo", "like", 1, 2, 2)),
                        List.of(new Link("bo", "report", 1, 3, 3))));
    }

    @Test
    void aHubsOwnEventOfTheErasuresTimeOutlivesTheSweepThatIsUnderWay() {
        for (int fan = 0; fan < UserEraser.CHUNK + 50; fan++) {
            partitions.send(event(Op.ADD, "hub", "fan" + fan, 5), 0);
        }
        partitions.apply(event(Op.ADD, "hub", "the last in order", 5));

        partitions.send(event(Op.ERASE, "hub", "", 5), 0);
        partitions.send(event(Op.ADD, "hub", "the last in order", 5).withWeight(7), 0);
        partitions.drainEventsFirst();

        assertThat(partitions.readerOf("hub").linksFrom("hub", "", "", ALL))
                .containsExactly(new Link("the last in order", "link", 7, 5, 5));
        assertThat(partitions.stored()).noneMatch(entry -> entry.getKey()[0] == StoreKey.ERASING);
    }

    @Test
    void anEventThatWaitedInKafkaIsDatedNoLaterThanItsRecord() {
        long hour = Duration.ofHours(1).toMillis();
        partitions.send(event(Op.ADD, "ann", "bo", now - hour), 0, now - 2 * hour);
        partitions.send(event(Op.ADD, "ann", "cy", now - hour), 0, 0);
        partitions.send(event(Op.ADD, "ann", "di", now + hour), 0, now + hour);
        partitions.drainEventsFirst();

        assertThat(partitions.readerOf("ann").linksFrom("ann", "", "", ALL))
                .map(Link::last)
                .containsExactly(now - 2 * hour, now - hour, partitions.now());
    }

    @Test
    void anIdIsRememberedForADayAndForItsSourceAlone() {
        Event event = event(Op.ADD, "ann", "bo", 1).withId("x");
        partitions.apply(event, event, event(Op.ADD, "cy", "bo", 1).withId("x"));
        partitions.pass(Duration.ofHours(23));
        partitions.apply(event);
        assertThat(partitions.totals().duplicate()).isEqualTo(2);

        partitions.pass(Duration.ofHours(2));
        assertThat(partitions.stored()).noneMatch(entry -> entry.getKey()[0] == StoreKey.SEEN);
        partitions.apply(event);
        assertThat(partitions.readerOf("ann").linksFrom("ann", "", "", 1).get(0).weight())
                .isEqualTo(2);
    }

    @Test
    void cellsPastTheAgeLimitGoAndBlocksStay() {
        TestPartitions aging =
                new TestPartitions(1, new StateLimits(Duration.ofDays(1), Optional.of(Duration.ofDays(10)), 256));
        for (int target = 0; target < ExpirySweeper.CHUNK + 5; target++) {
            aging.send(
                    event(
                            Op.ADD,
                            "ann",
                            "old" + target,
                            now - Duration.ofDays(9).toMillis()),
                    0);
        }
        aging.apply(
                event(Op.ADD, "ann", "new", now), event(Op.ADD, "ann", "ancient", 1), event(Op.BLOCK, "ann", "foe", 1));
        assertThat(aging.totals().cells()).isEqualTo(Map.of("link", ExpirySweeper.CHUNK + 6L));

        aging.pass(Duration.ofDays(2));

        Surroundings around = aging.readerOf("ann").around("ann", ALL, ALL);
        assertThat(around.out()).map(Link::other).containsExactly("new");
        assertThat(around.barred()).containsExactly("foe");
        assertThat(aging.totals().users()).isEqualTo(2);
    }

    @Test
    void oneRelationTooManyIsRejectedUntilAnotherEmpties() {
        TestPartitions limited = new TestPartitions(1, new StateLimits(Duration.ZERO, Optional.empty(), 1));
        limited.apply(
                Event.link("a", "b", "one").at(1), Event.link("a", "b", "two").at(1));
        assertThat(limited.totals().rejected()).isEqualTo(1);

        limited.apply(
                Event.of(Op.REMOVE, "a", "b", "one").at(2),
                Event.link("a", "b", "two").at(1));
        assertThat(limited.totals().cells()).isEqualTo(Map.of("two", 1L));
    }

    private List<String> storedOfKind(StoreKey.Kind kind) {
        return partitions.stored().stream()
                .map(Map.Entry::getKey)
                .filter(key -> key[0] == StoreKey.PAIR && StoreKey.kindOf(key) == kind)
                .map(StoreKey::otherOf)
                .toList();
    }

    private static Event event(Op op, String source, String target, long time) {
        return Event.of(op, source, target, "link").at(time);
    }

    private static Map<List<String>, Double> weights(List<Link> links) {
        return links.stream().collect(Collectors.toMap(link -> List.of(link.other(), link.relation()), Link::weight));
    }
}
