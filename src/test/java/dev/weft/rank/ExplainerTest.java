package dev.weft.rank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.model.Model;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import dev.weft.rank.query.Recommendations.Reason;
import dev.weft.stream.topology.TestLiveState;
import dev.weft.train.Communities;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExplainerTest {
    private static final List<Event> EVENTS = Stream.concat(
                    Communities.events(2, 1).stream(),
                    Stream.of(
                                    Event.link("ann", "bo", "follow"),
                                    Event.link("bo", "cy", "follow"),
                                    Event.link("ann", "di", "follow"),
                                    Event.link("di", "cy", "message"),
                                    Event.link("ed", "ann", "follow"),
                                    Event.link("flo", "ann", "message"),
                                    Event.link("ann", "gus", "message"))
                            .map(event -> event.at(Communities.START)))
            .toList();
    private static final Model MODEL = Communities.train(EVENTS);

    private final TestLiveState live = new TestLiveState(EVENTS);

    @Test
    void reasonsNameTheRealLinks() {
        assertThat(reasons("cy")).anySatisfy(reason -> {
            assertThat(reason.text()).isEqualTo("2 mutual links");
            assertThat(reason.via()).containsExactlyInAnyOrder("bo", "di");
        });
        assertThat(reasons("ed")).extracting(Reason::text).contains("links to you: follow");
        assertThat(reasons("flo")).extracting(Reason::text).contains("links to you: message");
    }

    @Test
    void anotherPersonsPrivateLinksAreNeverGiven() {
        assertThat(reasons("cy", "message")).flatExtracting(Reason::via).containsExactly("bo");
        assertThat(reasons("flo", "message")).extracting(Reason::kind).containsExactly("similar");
        assertThat(reasons("gus", "message")).extracting(Reason::text).contains("you link to them: message");
    }

    @Test
    void hiddenAndErasedUsersAreNotNamedOrCounted() {
        live.now(Op.HIDE, "bo", "", "link");
        assertThat(reasons("cy")).flatExtracting(Reason::via).containsExactly("di");

        live.now(Op.ERASE, "di", "", "link");
        live.now(Op.ADD, "ann", "di", "follow");
        assertThat(reasons("cy")).extracting(Reason::kind).doesNotContain("mutual");
    }

    private List<Reason> reasons(String target, String... privateRelations) {
        Recommender recommender = new Recommender(MODEL, live, new RankSettings(Set.of(privateRelations), false));
        Query query = new Query("ann", "follow", 1, Set.of(), Set.of(target), null, true, Ranker.BLEND);
        List<Reason> reasons = recommender.recommend(query).items().get(0).reasons();
        assertThat(reasons.stream().mapToDouble(Reason::share).sum()).isCloseTo(1, within(1e-6));
        return reasons;
    }
}
