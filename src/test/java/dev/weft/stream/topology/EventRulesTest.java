package dev.weft.stream.topology;

import static dev.weft.event.Op.ADD;
import static dev.weft.event.Op.BLOCK;
import static dev.weft.event.Op.DISMISS;
import static dev.weft.event.Op.ERASE;
import static dev.weft.event.Op.HIDE;
import static dev.weft.event.Op.REMOVE;
import static dev.weft.event.Op.UNDISMISS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.model.NamedGraph;
import dev.weft.model.graph.LinkGraph;
import dev.weft.state.Exclusions;
import dev.weft.state.LiveState.Link;
import dev.weft.state.LiveState.Surroundings;
import dev.weft.state.StateLimits;
import dev.weft.state.policy.RelationRoles;
import dev.weft.stream.Replay;
import dev.weft.stream.store.PartitionTotals;
import dev.weft.train.data.CellTable;
import dev.weft.train.data.LinkPolicy;
import dev.weft.train.data.TrainingSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One suite for each path that an event can take: to the service's stores, on to its trainer, and from a file. */
class EventRulesTest {
    private static final LinkPolicy UNDEFENDED = new LinkPolicy(RelationRoles.DEFAULTS, false, false);
    private static final int PARTITIONS = 3;
    private static final int USERS = 7;
    private static final int ALL = Integer.MAX_VALUE;
    private static final long DAY = Duration.ofDays(1).toMillis();
    private static final long T1 = System.currentTimeMillis() - 10 * DAY;
    private static final long T2 = T1 + DAY;
    private static final long T3 = T2 + DAY;
    private static final List<String> TO_BO = List.of("bo", "link");

    /** What the events have come to for one user. Cells go by target and relation. */
    record UserState(Map<List<String>, Double> links, Set<String> barred, Set<List<String>> quiet, boolean hidden) {}

    enum EventPath {
        SERVICE,
        SERVICE_MODEL,
        FILE;

        Function<String, UserState> run(Event... events) {
            return run(TestPartitions.USUAL, events);
        }

        Function<String, UserState> run(StateLimits limits, Event... events) {
            CellTable table = new CellTable(limits);
            if (this == FILE) {
                List.of(events).forEach(table::apply);
                return user -> stateIn(table.snapshot(null, UNDEFENDED), user);
            }
            TestPartitions service = new TestPartitions(PARTITIONS, limits);
            service.follow(table);
            service.apply(events);
            return user -> this == SERVICE ? stateIn(service, user) : stateIn(table.snapshot(null, UNDEFENDED), user);
        }
    }

    @Property(tries = 400, seed = "1")
    void anyHistoryEndsAsAPlainReplayDoesOnEveryPath(@ForAll long seed) {
        Random random = new Random(seed);
        List<Event> events = history(random);
        TestPartitions service = new TestPartitions(PARTITIONS, TestPartitions.USUAL);
        CellTable fed = new CellTable();
        CellTable file = new CellTable();
        service.follow(fed);
        int misplaced = random.nextInt(2);
        for (Event event : events) {
            service.send(event, misplaced);
            file.apply(event);
            if (random.nextInt(100) == 0) {
                service.drain(random);
                fed.snapshot(null, UNDEFENDED);
                file.fingerprint();
            }
        }
        service.drain(random);

        Replay expected = new Replay(events);
        assertThat(fed.fingerprint()).isEqualTo(file.fingerprint());
        assertThat(List.of(fed.cells(), file.cells())).containsOnly((long) expected.cells());
        List<TrainingSet> snapshots = List.of(fed.snapshot(null, UNDEFENDED), file.snapshot(null, UNDEFENDED));
        for (int number = 0; number < USERS; number++) {
            String user = "u" + number;
            UserState state = new UserState(
                    expected.linksFrom(user), expected.barred(user), expected.removed(user), expected.isHidden(user));
            assertThat(stateIn(service, user)).isEqualTo(state);
            snapshots.forEach(snapshot -> assertThat(stateIn(snapshot, user)).isEqualTo(state));
            assertThat(weights(service.readerOf(user).around(user, ALL, ALL).in()))
                    .isEqualTo(expected.linksTo(user));
            for (int partition = 0; partition < PARTITIONS; partition++) {
                assertThat(service.reader(partition).standing(user).hidden()).isEqualTo(state.hidden());
            }
        }
        PartitionTotals totals = service.totals();
        assertThat(totals.cells().values().stream().mapToLong(Long::longValue).sum())
                .isEqualTo(expected.cells());
        assertThat(totals.users()).isEqualTo(expected.users().size());
        assertThat(totals.applied()).isEqualTo(expected.applied());
        assertThat(totals.duplicate()).isEqualTo(events.size() - expected.applied());
    }

    /** Few distinct times, so that ties are common, on days whose ids lie just inside and outside each other's 24 h. */
    private static List<Event> history(Random random) {
        int times = 1 + random.nextInt(12);
        int days = 1 + random.nextInt(3);
        int drift = random.nextInt(2);
        int eraseEvery = 10 + random.nextInt(60);
        List<Event> events = new ArrayList<>();
        for (int count = 0; count < 200; count++) {
            long time = T1 + DAY * random.nextInt(days) + drift * count / 4 + random.nextInt(times);
            Event event = Replay.randomEvent(random, USERS, eraseEvery, time);
            events.add(random.nextInt(4) == 0 ? event.withId("id" + random.nextInt(8)) : event);
        }
        return events;
    }

    @ParameterizedTest
    @EnumSource
    void aUsersOwnEventOfTheirErasuresTimeCountsOnlyIfItComesLater(EventPath path) {
        var state = path.run(event(ADD, "ann", "cy", T2), event(ERASE, "ann", "", T2), event(ADD, "ann", "bo", T2));

        assertThat(state.apply("ann").links()).isEqualTo(Map.of(TO_BO, 1.0));
    }

    @ParameterizedTest
    @EnumSource
    void anotherUsersEventOfAnErasuresTimeNeverCounts(EventPath path) {
        var state = path.run(Event.of(ERASE, "bo", "", "link"), Event.link("ann", "bo", "link"));

        assertThat(state.apply("ann").links()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aLateErasureTakesOnlyTheEventsUpToItsTime(EventPath path) {
        var state = path.run(event(ADD, "ann", "bo", T1), event(ADD, "ann", "bo", T3), event(ERASE, "bo", "", T2));

        assertThat(state.apply("ann").links()).isEqualTo(Map.of(TO_BO, 1.0));
    }

    @ParameterizedTest
    @EnumSource
    void anIdIsARepeatForExactlyADay(EventPath path) {
        var state = path.run(
                event(ADD, "ann", "bo", T1).withId("x"),
                event(ADD, "ann", "bo", T2).withWeight(10).withId("x"),
                event(ADD, "ann", "bo", T2 + 1).withWeight(100).withId("x"));

        assertThat(state.apply("ann").links()).isEqualTo(Map.of(TO_BO, 101.0));
    }

    @ParameterizedTest
    @EnumSource
    void anAddEndsAQuietPeriodAndSoDoesTime(EventPath path) {
        var state = path.run(
                StateLimits.withQuietPeriod(Duration.ofHours(9 * 24 + 12)),
                event(REMOVE, "ann", "bo", T2),
                event(REMOVE, "ann", "cy", T1),
                event(REMOVE, "ann", "di", T2),
                event(ADD, "ann", "di", T3));

        assertThat(state.apply("ann").quiet()).containsExactly(TO_BO);
    }

    @ParameterizedTest
    @EnumSource
    void blocksDismissalsAndHidingsHoldAndADismissalCanBeTakenBack(EventPath path) {
        var state = path.run(
                event(BLOCK, "bo", "ann", T1),
                event(DISMISS, "ann", "cy", T2),
                event(UNDISMISS, "ann", "cy", T1),
                event(DISMISS, "ann", "di", T1),
                event(UNDISMISS, "ann", "di", T1),
                event(HIDE, "ann", "", T1));

        assertThat(state.apply("ann")).isEqualTo(new UserState(Map.of(), Set.of("bo", "cy"), Set.of(), true));
    }

    @ParameterizedTest
    @EnumSource
    void aFastClockOutranksNoLaterRemovalOrErasure(EventPath path) {
        long ahead = System.currentTimeMillis() + DAY / 2;
        var state = path.run(
                event(ADD, "ann", "bo", ahead),
                event(ADD, "ann", "cy", ahead),
                event(ADD, "ann", "di", ahead),
                Event.of(REMOVE, "ann", "cy", "link"),
                Event.of(ERASE, "di", "", "link"));

        assertThat(state.apply("ann").links()).containsOnlyKeys(List.of(TO_BO));
    }

    @ParameterizedTest
    @EnumSource
    void aCellPastTheAgeLimitIsNotKept(EventPath path) {
        var state = path.run(
                new StateLimits(Duration.ZERO, Optional.of(Duration.ofDays(9)), ALL),
                event(ADD, "ann", "cy", T1),
                event(ADD, "ann", "bo", T3));

        assertThat(state.apply("ann").links()).containsOnlyKeys(List.of(TO_BO));
    }

    private static UserState stateIn(TestPartitions service, String user) {
        PartitionReader reader = service.readerOf(user);
        Surroundings around = reader.around(user, ALL, ALL);
        return new UserState(
                weights(around.out()),
                around.barred(),
                around.quiet().stream()
                        .map(quiet -> List.of(quiet.target(), quiet.relation()))
                        .collect(Collectors.toSet()),
                reader.standing(user).hidden());
    }

    private static UserState stateIn(TrainingSet set, String user) {
        Map<List<String>, Double> links = new HashMap<>();
        for (NamedGraph part : List.of(set.links().counted(), set.links().withheld())) {
            LinkGraph graph = part.graph();
            int source = part.users().number(user);
            for (int cell = source < 0 ? 0 : graph.start(source); source >= 0 && cell < graph.end(source); cell++) {
                links.put(
                        List.of(
                                part.users().name(graph.target(cell)),
                                part.relations().name(graph.relation(cell))),
                        (double) graph.weight(cell));
            }
        }
        Exclusions exclusions = set.exclusions();
        Set<List<String>> quiet = new HashSet<>();
        exclusions
                .quiet()
                .getOrDefault(user, Map.of())
                .forEach((target, relations) -> relations.forEach(relation -> quiet.add(List.of(target, relation))));
        return new UserState(
                links,
                exclusions.barred().getOrDefault(user, Set.of()),
                quiet,
                exclusions.hidden().contains(user));
    }

    private static Map<List<String>, Double> weights(List<Link> links) {
        return links.stream().collect(Collectors.toMap(link -> List.of(link.other(), link.relation()), Link::weight));
    }

    private static Event event(Op op, String source, String target, long time) {
        return Event.of(op, source, target, "link").at(time);
    }
}
