package dev.weft.rank;

import static dev.weft.train.Communities.user;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.model.Model;
import dev.weft.model.influence.DiscountedAccount;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import dev.weft.rank.query.Recommendations.Item;
import dev.weft.train.Communities;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CheatDefenceTest {
    private static final int COMMUNITIES = 6;
    private static final List<Event> EVENTS = Communities.events(COMMUNITIES, 1);
    private static final long END = EVENTS.get(EVENTS.size() - 1).time();
    private static final Model HONEST = Communities.train(EVENTS);

    /** Each promotes the accounts whose names start with "cheat". */
    enum Attack {
        MASS_FOLLOWING(2, 300, (account, link) -> Event.link("cheat" + account, honest(link), "follow")),
        MANY_SMALL_FOLLOWERS(
                100, 8, (account, link) -> Event.link("cheat" + account, honest(account * 37 + link * 45), "follow")),
        RING(30, 29, (account, link) -> Event.link("cheat" + account, "cheat" + (account + link + 1) % 30, "follow")),
        BOUGHT_FOLLOWERS(
                200,
                2,
                (account, link) -> Event.link("fake" + account, link == 0 ? "cheat" : honest(account), "follow")),
        BURST(
                6,
                200,
                (account, link) -> Event.link("cheat" + account, "cheat" + (account + link % 5 + 1) % 6, "follow"));

        final int accounts;
        final int links;

        @SuppressWarnings("ImmutableEnumChecker")
        final BiFunction<Integer, Integer, Event> link;

        Attack(int accounts, int links, BiFunction<Integer, Integer, Event> link) {
            this.accounts = accounts;
            this.links = links;
            this.link = link;
        }

        /** Spread over so many hours from {@code from}. */
        List<Event> events(long from, int hours) {
            Random random = new Random(1);
            return IntStream.range(0, accounts * links)
                    .mapToObj(at -> link.apply(at / links, at % links).at(from + random.nextLong(hours * 3_600_000L)))
                    .toList();
        }
    }

    @ParameterizedTest
    @EnumSource(Attack.class)
    void anAttackReachesManyListsOnlyWithoutTheDefence(Attack attack) {
        List<Event> events = new ArrayList<>(EVENTS);
        events.addAll(attack.events(END - Duration.ofDays(2).toMillis(), 72));
        Recommender defended = Recommender.offline(Communities.train(events), RankSettings.DEFAULTS);
        Recommender open =
                Recommender.offline(Communities.train(events, "resist-cheats", "false"), RankSettings.DEFAULTS);

        assertThat(reach(open)).isGreaterThan(0.1);
        assertThat(reach(defended)).isLessThan(0.03);
        assertThat(open.discounted(10)).isEmpty();
        assertThat(defended.discounted(1))
                .singleElement()
                .matches(account -> account.user().startsWith("cheat") && account.kept() < 0.2);
    }

    @ParameterizedTest
    @EnumSource(Attack.class)
    void itHoldsBetweenRetrainsToo(Attack attack) {
        Recommender recommender = Changes.following(HONEST, EVENTS, attack.events(END + 1, 1));

        assertThat(reach(recommender)).isLessThan(0.03);
        assertThat(recommender.discounted(1))
                .singleElement()
                .matches(account -> account.user().startsWith("cheat"));
    }

    @Test
    void aRingAsOldAsTheNetworkIsFoundBesideItsMainBody() {
        Random random = new Random(1);
        List<Event> events = new ArrayList<>(EVENTS);
        IntStream.range(0, 200)
                .forEach(at -> events.add(Event.link(honest(random.nextInt(360)), honest(random.nextInt(360)), "follow")
                        .at(Communities.START)));
        events.addAll(Attack.RING.events(Communities.START, 600));

        assertThat(Recommender.offline(Communities.train(events), RankSettings.DEFAULTS)
                        .discounted(30))
                .hasSize(30)
                .allMatch(account -> account.user().startsWith("cheat"));
    }

    @Test
    void anHonestNewcomerWhomEstablishedUsersLinkToRises() {
        List<Event> events = new ArrayList<>(EVENTS);
        IntStream.range(0, 15)
                .forEach(member -> events.add(
                        Event.link(user(3, member), "newcomer", "follow").at(END)));
        IntStream.range(20, 40)
                .forEach(member -> events.add(
                        Event.link("newcomer", user(3, member), "follow").at(END)));
        Recommender recommender = Recommender.offline(Communities.train(events), RankSettings.DEFAULTS);

        assertThat(recommender.recommend(Query.of("c3u50", "follow", 3)).items())
                .extracting(Item::target)
                .contains("newcomer");
        assertThat(recommender.discounted(10)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 60_000})
    void aBrandNewDeploymentLosesNextToNothing(int millisApart) {
        // One community after another, as an import sorted by its sources would come.
        List<Event> sorted = millisApart > 1
                ? EVENTS
                : EVENTS.stream().sorted(Comparator.comparing(Event::source)).toList();
        Model model = Communities.train(IntStream.range(0, sorted.size())
                .mapToObj(at -> sorted.get(at).at(END + (long) at * millisApart))
                .toList());

        assertThat(model.links().context().defence().limits()).isNotNull();
        assertThat(model.links().discounted().ties().size())
                .isLessThan(model.ties().size() / 100);
    }

    @Test
    void aDiscountedAccountStillGetsAListOfItsOwn() {
        List<Event> events = new ArrayList<>(EVENTS);
        IntStream.range(0, 50)
                .forEach(member -> events.add(
                        Event.link("eager", user(3, member), "follow").at(END)));
        Recommender recommender = Recommender.offline(Communities.train(events), RankSettings.DEFAULTS);

        assertThat(recommender.discounted(1))
                .extracting(DiscountedAccount::user)
                .containsExactly("eager");
        assertThat(recommender
                        .recommend(Query.of("eager", "follow", 5).by(Ranker.FACTORS))
                        .items())
                .hasSize(5)
                .allMatch(item -> item.target().matches("c3u5\\d"));
    }

    private static String honest(int number) {
        return user(number % COMMUNITIES, number / COMMUNITIES % Communities.SIZE);
    }

    /** The share of lists that hold a promoted account: the honest users', and as many strangers'. */
    private static double reach(Recommender recommender) {
        double known = HONEST.users().all().stream()
                .mapToInt(user -> holdsCheat(recommender, user))
                .average()
                .orElseThrow();
        return (known + holdsCheat(recommender, "stranger")) / 2;
    }

    private static int holdsCheat(Recommender recommender, String user) {
        return recommender.recommend(Query.of(user, "follow", 10)).items().stream()
                        .anyMatch(item -> item.target().startsWith("cheat"))
                ? 1
                : 0;
    }
}
