package dev.weft.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.model.Model;
import dev.weft.rank.Recommender;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import dev.weft.rank.query.Recommendations.Item;
import dev.weft.train.fit.TrainingMonitor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrainerTest {
    private static final List<Event> EVENTS = Communities.events(4, 1);

    @ParameterizedTest
    @CsvSource({"lsp,1", "lsp,2", "lsp,3", "capped-l1,2", "tnn,2", "scad,2", "mcp,2", "nuclear,2"})
    void everyPenaltyAndModeCountFindsTheCommunitiesColdAndWarm(String penalty, String modes) {
        Trainer trainer = new Trainer(Communities.settings("penalty", penalty, "modes", modes), TrainingMonitor.SILENT);
        Model cold = trainer.train(Communities.table(EVENTS), null);
        assertThat(shareInCommunity(cold)).isGreaterThan(0.9);

        // In another order, with a new user and a new relation, and without a user: only names may tie the two
        // together.
        List<Event> later = new ArrayList<>(EVENTS);
        later.removeIf(event -> event.source().equals("c0u7") || event.target().equals("c0u7"));
        later.add(Event.link("c1new", "c1u0", "follow")
                .at(EVENTS.get(EVENTS.size() - 1).time()));
        later.add(Event.link("c1new", "c1u1", "wave").at(Communities.START));
        Collections.shuffle(later, new Random(1));
        Model warm = trainer.train(Communities.table(later), cold);

        assertThat(warm.summary().warmStart()).isTrue();
        assertThat(warm.summary().iterations()).isLessThanOrEqualTo(5);
        assertThat(warm.summary().version()).isEqualTo(2);
        assertThat(warm.users().all()).endsWith("c1new").doesNotContain("c0u7");
        List<Double> settled = cold.summary().convergence();
        assertThat(warm.summary().convergence().get(0)).isLessThan(1.03 * settled.get(settled.size() - 1));
        assertThat(shareInCommunity(warm)).isGreaterThan(0.9);
    }

    @Test
    void aTinyZeroWeightDoesNotMakeTheFitSwing() {
        List<Double> objectives = Communities.train(EVENTS, "zero-weight", "0.005", "shrinkage", "0.3", "mirror", "1")
                .summary()
                .convergence();

        assertThat(objectives.get(objectives.size() - 1))
                .isLessThan(objectives.get(0))
                .isLessThan(1.05 * Collections.min(objectives));
    }

    @Test
    void valuesAreCompletedColdAndWarm() {
        Random random = new Random(1);
        List<Event> ratings = new ArrayList<>();
        for (int source = 0; source < 40; source++) {
            for (int target = 0; target < 40; target++) {
                if (random.nextBoolean() && source + target != 0) {
                    ratings.add(Event.link("u" + source, "u" + target, "rates").withWeight(rating(source, target)));
                }
            }
        }
        Trainer trainer = new Trainer(Communities.settings("objective", "values"), TrainingMonitor.SILENT);
        Model cold = trainer.train(Communities.table(ratings.subList(20, ratings.size())), null);
        Model warm = trainer.train(Communities.table(ratings), cold);

        assertThat(warm.summary().warmStart()).isTrue();
        assertThat(Recommender.offline(warm, RankSettings.DEFAULTS).score("u0", "u0", "rates"))
                .isCloseTo(rating(0, 0), within(0.1));
    }

    private static double rating(int source, int target) {
        return (source % 5 - 2) * (target % 3 + 1);
    }

    static Stream<List<Event>> almostNothing() {
        Event link = Event.link("a", "b", "r");
        return Stream.of(
                List.of(),
                List.of(link),
                List.of(link, Event.link("b", "a", "r"), Event.link("b", "c", "s")),
                List.of(Event.link("a", "a", "r")),
                List.of(link.withWeight(0), Event.link("c", "a", "r").withWeight(-3)),
                List.of(link.withWeight(1e300), Event.link("c", "a", "r").withWeight(1e-300)));
    }

    @ParameterizedTest
    @MethodSource("almostNothing")
    void almostNoDataStillGivesAnAnswer(List<Event> events) {
        for (String objective : List.of("links", "values")) {
            for (String rank : List.of("auto", "500")) {
                Trainer trainer = new Trainer(
                        Communities.settings("objective", objective, "rank", rank, "tune", "true"),
                        TrainingMonitor.SILENT);
                Model cold = trainer.train(Communities.table(events), null);
                Model model = trainer.train(Communities.table(events), cold);
                Recommender recommender = Recommender.offline(model, RankSettings.DEFAULTS);
                assertThat(recommender.recommend(Query.of("stranger", "r", 5)).items())
                        .hasSize(model.users().size());
                assertThat(model.users().size() > 0).isEqualTo(!events.isEmpty());
                for (String user : List.of("a", "b", "stranger")) {
                    assertThat(recommender
                                    .recommend(Query.of(user, "r", 5).explained())
                                    .items())
                            .allMatch(item -> Double.isFinite(item.score()));
                    assertThat(recommender.similar(user, 5).items()).allMatch(item -> Double.isFinite(item.score()));
                    assertThat(recommender.score(user, "b", "r")).isFinite();
                }
                assertThat(model.summary().cells()).isEqualTo(events.size());
            }
        }
    }

    @Test
    void dataTooSmallToSplitSaysSo() {
        Model model = Communities.train(EVENTS.subList(0, 50), "tune", "true");
        assertThat(model.summary().tuned()).isFalse();
        assertThat(model.summary().notes()).singleElement().asString().contains("too few links");
    }

    @Test
    void oneLiveEventAfterAnOldImportChangesLittle() {
        List<Event> withLive = new ArrayList<>(EVENTS);
        withLive.add(Event.link("c3u1", "c3u2", "follow"));

        double before = Recommender.offline(Communities.train(EVENTS), RankSettings.DEFAULTS)
                .score("c0u1", "c0u0", "follow");
        double after = Recommender.offline(Communities.train(withLive), RankSettings.DEFAULTS)
                .score("c0u1", "c0u0", "follow");

        assertThat(after).isCloseTo(before, within(0.1 * before));
    }

    @Test
    void aModelFromFilesObeysTheirOps() {
        List<String> best = top(Communities.train(EVENTS), "c0u50", 6);
        List<Event> events = new ArrayList<>(EVENTS);
        events.add(Event.of(Op.DISMISS, "c0u50", best.get(0), "link"));
        events.add(Event.of(Op.BLOCK, best.get(1), "c0u50", "link"));
        events.add(Event.of(Op.UNBLOCK, "c0u50", best.get(1), "link"));
        events.add(Event.of(Op.HIDE, best.get(2), "", "link"));
        events.add(Event.of(Op.REMOVE, "c0u50", best.get(3), "follow"));
        events.add(Event.of(Op.ERASE, best.get(4), "", "link"));
        events.add(Event.of(Op.HIDE, best.get(5), "", "link"));
        events.add(Event.of(Op.UNHIDE, best.get(5), "", "link"));

        assertThat(top(Communities.train(events), "c0u50", 500))
                .doesNotContainAnyElementsOf(best.subList(0, 5))
                .contains(best.get(5));
    }

    @Test
    void aModelThatCannotFitIsRefusedBeforeItIsAllocated() {
        List<Event> events = new ArrayList<>();
        for (int user = 0; user < 20_000; user++) {
            events.add(Event.link("u" + user, "u" + (user + 1), "r" + user));
        }
        assertThatThrownBy(() -> Communities.train(events, "rank", "1024"))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("20,001 users in 20,000 relations at rank 1024", "lower the rank");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rank=0", "rank=2.5", "modes=4", "penalty=l1", "zero-weight=NaN", "seed=x", "tune=yes"})
    void aBadSettingIsRefusedByName(String setting) {
        String[] parts = setting.split("=", 2);
        assertThatThrownBy(() -> Communities.settings(parts))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageStartingWith(parts[0] + " must be");
    }

    private static double shareInCommunity(Model model) {
        Recommender recommender = Recommender.offline(model, RankSettings.DEFAULTS);
        return model.users().all().stream()
                .flatMap(user -> recommender
                        .recommend(Query.of(user, "follow", 3).by(Ranker.FACTORS))
                        .items()
                        .stream()
                        .map(item -> item.target().regionMatches(0, user, 0, 2)))
                .mapToInt(same -> same ? 1 : 0)
                .average()
                .orElseThrow();
    }

    private static List<String> top(Model model, String user, int k) {
        return Recommender.offline(model, RankSettings.DEFAULTS).recommend(Query.of(user, "follow", k)).items().stream()
                .map(Item::target)
                .toList();
    }
}
