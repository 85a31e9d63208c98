package dev.weft.train;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.event.Event;
import dev.weft.model.Model;
import dev.weft.rank.Recommender;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.RankSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RatingsTest {
    private static final List<Event> ALL = ratings();
    private static final List<Event> KNOWN = ALL.subList(0, 1500);
    private static final List<Event> UNKNOWN = ALL.subList(1500, 2500);

    private static List<Event> ratings() {
        Random random = new Random(5);
        double[] tastes = random.doubles(120).map(value -> 4 * value - 2).toArray();
        List<Event> events = new ArrayList<>();
        for (int cell = 0; cell < 3600; cell++) {
            double stars = Math.max(1, Math.min(5, Math.round(3 + tastes[cell / 60] * tastes[60 + cell % 60])));
            events.add(Event.link("u" + cell / 60, "v" + cell % 60, "rate").withWeight(stars));
        }
        Collections.shuffle(events, random);
        return events;
    }

    @Test
    void predictionsStayOnTheScaleThatWasSeen() {
        Model model = Communities.train(KNOWN, "objective", "values");
        Recommender recommender = Recommender.offline(model, RankSettings.DEFAULTS);

        assertThat(UNKNOWN)
                .anyMatch(event -> model.factors()
                                .predict(
                                        model.users().number(event.source()),
                                        model.users().number(event.target()),
                                        0)
                        > 5);
        assertThat(UNKNOWN)
                .allSatisfy(event -> assertThat(recommender.score(event.source(), event.target(), "rate"))
                        .isBetween(1.0, 5.0));
        assertThat(recommender.score("stranger", "v1", "rate")).isBetween(1.0, 5.0);
        assertThat(recommender.recommend(Query.of("u1", "rate", 100)).items())
                .isNotEmpty()
                .allMatch(item -> item.score() <= 5);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1_700_000, -999, 1e300})
    void oneAbsurdValueIsContainedAndReported(double absurd) {
        List<Event> spoilt = new ArrayList<>(KNOWN);
        spoilt.set(0, KNOWN.get(0).withWeight(absurd));
        Model model = Communities.train(spoilt, "objective", "values");

        assertThat(error(model)).isLessThan(1.1 * error(Communities.train(KNOWN, "objective", "values")));
        assertThat(model.summary().notes()).singleElement().asString().contains("rate", "1 of the values");
    }

    @Test
    void aLongTailOfCountsIsNotAbsurd() {
        Random random = new Random(1);
        List<Event> counts = KNOWN.stream()
                .map(event -> event.withWeight(Math.floor(Math.pow(random.nextDouble(), -0.7))))
                .toList();

        assertThat(Communities.train(counts, "objective", "values", "rank", "1")
                        .summary()
                        .notes())
                .isEmpty();
    }

    private static double error(Model model) {
        Recommender recommender = Recommender.offline(model, RankSettings.DEFAULTS);
        return Math.sqrt(UNKNOWN.stream()
                .mapToDouble(event ->
                        Math.pow(recommender.score(event.source(), event.target(), "rate") - event.weight(), 2))
                .average()
                .orElseThrow());
    }
}
