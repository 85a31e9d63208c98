package dev.weft.stream.topology;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.state.LiveState.Link;
import dev.weft.state.LiveState.Surroundings;
import dev.weft.state.StateLimits;
import dev.weft.stream.Replay;
import dev.weft.stream.store.PartitionTotals;
import dev.weft.stream.store.StoreKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PartitionProcessorTest {
    private static final int USERS = 7;
    private static final int PARTITIONS = 3;
    private static final int ALL = Integer.MAX_VALUE;

    private final long now = System.currentTimeMillis();
    private final TestPartitions shards = new TestPartitions(PARTITIONS, TestPartitions.USUAL);

    @Property(tries = 300, seed = "1")
    void anyInterleavingOfThePartitionsEndsAsAPlainReplayDoes(@ForAll long seed) {
        Random random = new Random(seed);
        TestPartitions racing = new TestPartitions(PARTITIONS, TestPartitions.USUAL);
        int misplaced = random.nextInt(2);
        List<Event> events = new ArrayList<>();
        for (int count = 0; count < 200; count++) {
            Event event = Replay.randomEvent(random, USERS, 40, now - 100 + count / 4 + random.nextInt(12));
            events.add(random.nextInt(4) == 0 ? event.withId("id" + random.nextInt(20)) : event);
        }
        events.forEach(event -> racing.send(event, misplaced));
        racing.drain(random);

        Replay expected = new Replay(events);
        for (String user :
                IntStream.range(0, USERS).mapToObj(index -> "u" + index).toList()) {
            Surroundings around = racing.readerOf(user).around(user, ALL, ALL);
            assertThat(weights(around.out())).isEqualTo(expected.linksFrom(user));
            assertThat(weights(around.in())).isEqualTo(expected.linksTo(user));
            assertThat(around.barred()).isEqualTo(expected.barred(user));
            assertThat(around.quiet())
                    .map(quiet -> List.of(quiet.target(), quiet.relation()))
                    .containsExactlyInAnyOrderElementsOf(expected.removed(user));
            for (int partition = 0; partition < PARTITIONS; partition++) {
                assertThat(racing.reader(partition).standing(user).hidden()).isEqualTo(expected.isHidden(user));
            }
        }
        PartitionTotals totals = racing.totals();
        assertThat(totals.cells().values().stream().mapToLong(Long::longValue).sum())
                .isEqualTo(expected.cells());
        assertThat(totals.users()).isEqualTo(expected.users().size());
        assertThat(totals.applied()).isEqualTo(expected.applied());
        assertThat(totals.duplicate()).isEqualTo(events.size() - expected.applied());
    }

    @Test
    void erasingAHubLeavesItsIdNowhereButInTheRecordOfTheErasure() {
        for (int fan = 0; fan < UserEraser.CHUNK + 50; fan++) {
            shards.send(event(Op.ADD, "fan" + fan, "secret", 1), 0);
            shards.send(event(Op.ADD, "secret", "fan" + fan, 1).withId("id" + fan), 0);
        }
        shards.apply(
                event(Op.BLOCK, "fan1", "secret", 1),
                event(Op.DISMISS, "fan2", "secret", 1),
                event(Op.REMOVE, "fan3", "secret", 2),
                event(Op.ADD, "fan1", "fan2", 1));

        shards.apply(event(Op.ERASE, "secret", "", 5));

        assertThat(shards.stored())
                .filteredOn(entry -> (new String(entry.getKey(), ISO_8859_1) + new String(entry.getValue(), ISO_8859_1))
                        .contains("secret"))
                .hasSize(PARTITIONS)
                .allMatch(entry -> entry.getKey()[0] == StoreKey.STANDING);
        assertThat(shards.totals().cells()).isEqualTo(Map.of("link", 1L));
        assertThat(shards.totals().users()).isEqualTo(2);
    }

    @Test
    void aQueryReadsABoundedPartOfAHubButAllThatBarsIt() {
        for (int fan = 0; fan < 50; fan++) {
            shards.apply(event(Op.ADD, "fan" + fan, "hub", 1), event(Op.ADD, "hub", "fan" + fan, 1));
        }
        shards.apply(
                event(Op.BLOCK, "zed", "hub", 1),
                event(Op.DISMISS, "hub", "yan", 1),
                event(Op.DISMISS, "xia", "hub", 1),
                event(Op.REMOVE, "hub", "fan49", now));

        PartitionReader reader = shards.readerOf("hub");
        Surroundings around = reader.around("hub", 5, 3);

        assertThat(around.out()).hasSize(5);
        assertThat(around.in()).hasSize(3);
        assertThat(around.barred()).containsExactlyInAnyOrder("zed", "yan");
        assertThat(around.quiet()).hasSize(1);
        assertThat(reader.links("hub", "fan48", null)).isTrue();
        assertThat(reader.links("hub", "fan48", "link")).isTrue();
        assertThat(reader.links("hub", "fan48", "lin")).isFalse();
        assertThat(reader.links("hub", "fan49", null)).isFalse();
    }

    @Test
    void idsThatBeginAlikeOrHoldAnyCharacterStayApart() {
        List<String> ids = List.of("a", "a\0", "a\0\4", "ab", "用户", "x".repeat(Event.MAX_TEXT_BYTES));
        ids.forEach(id -> shards.apply(Event.link(id, id, id).at(1)));

        assertThat(ids)
                .allSatisfy(id -> assertThat(weights(shards.readerOf(id).linksFrom(id, "", "", ALL)))
                        .isEqualTo(Map.of(List.of(id, id), 1.0)));
    }

    @Test
    void theQuietPeriodEnds() {
        shards.apply(
                event(Op.REMOVE, "ann", "bo", now - Duration.ofDays(91).toMillis()),
                event(Op.REMOVE, "ann", "cy", now - Duration.ofDays(89).toMillis()));

        assertThat(shards.readerOf("ann").around("ann", ALL, ALL).quiet())
                .map(quiet -> quiet.target())
                .containsExactly("cy");
    }

    @Test
    void anIdIsRememberedForADayAndForItsSourceAlone() {
        Event event = event(Op.ADD, "ann", "bo", 1).withId("x");
        shards.apply(event, event, event(Op.ADD, "cy", "bo", 1).withId("x"));
        shards.pass(Duration.ofHours(23));
        shards.apply(event);
        assertThat(shards.totals().duplicate()).isEqualTo(2);

        shards.pass(Duration.ofHours(2));
        assertThat(shards.stored()).noneMatch(entry -> entry.getKey()[0] == StoreKey.SEEN);
        shards.apply(event);
        assertThat(shards.readerOf("ann").linksFrom("ann", "", "", 1).get(0).weight())
                .isEqualTo(2);
    }

    @Test
    void cellsPastTheAgeLimitGoAndBlocksStay() {
        TestPartitions aging =
                new TestPartitions(1, new StateLimits(Duration.ofDays(1), Optional.of(Duration.ofDays(10)), 256));
        for (int target = 0; target < UserEraser.CHUNK + 5; target++) {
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
        assertThat(aging.totals().cells()).isEqualTo(Map.of("link", UserEraser.CHUNK + 6L));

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

    private static Event event(Op op, String source, String target, long time) {
        return Event.of(op, source, target, "link").at(time);
    }

    private static Map<List<String>, Double> weights(List<Link> links) {
        return links.stream().collect(Collectors.toMap(link -> List.of(link.other(), link.relation()), Link::weight));
    }
}
