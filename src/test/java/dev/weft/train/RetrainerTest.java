package dev.weft.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.model.Model;
import dev.weft.model.RankingQuality;
import dev.weft.train.data.CellTable;
import dev.weft.train.fit.TrainingMonitor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

class RetrainerTest {
    private static final List<Event> EVENTS = Communities.events(4, 1);

    private final Retrainer retrainer = new Retrainer(Communities.settings(), TrainingMonitor.SILENT);

    @Test
    void aRetrainIsDueOnlyWhenTheCellsOrTheSettingsHaveChanged() {
        assertThat(retrainer.isDue(new CellTable(), null)).isFalse();
        Model model = retrainer.retrain(Communities.table(EVENTS), null, 1).model();

        List<Event> replayed = new ArrayList<>(EVENTS);
        Collections.reverse(replayed);
        CellTable afterRestart = Communities.table(replayed);
        assertThat(retrainer.isDue(afterRestart, model)).isFalse();
        assertThat(new Retrainer(Communities.settings("rank", "4"), TrainingMonitor.SILENT).isDue(afterRestart, model))
                .isTrue();

        afterRestart.apply(EVENTS.get(0));
        assertThat(retrainer.isDue(afterRestart, model)).isTrue();
    }

    @Test
    void retrainsStayWarmUntilTheCellsHaveGrownByAQuarter() {
        Model model = null;
        List<Boolean> warm = new ArrayList<>();
        for (int events : new int[] {1500, 1600, 1700, 2200, 2300}) {
            Retrainer.Outcome outcome = retrainer.retrain(Communities.table(EVENTS.subList(0, events)), model, events);
            assertThat(outcome.rejection()).isNull();
            model = outcome.model();
            warm.add(model.summary().warmStart());
        }
        assertThat(warm).containsExactly(false, true, true, false, true);
    }

    @Test
    void aClearlyWorseModelIsRefusedButNotForEver() {
        CellTable table = Communities.table(EVENTS);
        Model good = retrainer.retrain(table, null, 1).model();
        Retrainer crippled = new Retrainer(Communities.settings("rank", "1", "shrinkage", "2"), TrainingMonitor.SILENT);

        assertThat(crippled.retrain(table, good, 2).rejection()).contains("above a random pair", "model 1");
        assertThat(crippled.retrain(table, good, 3).rejection()).isNotNull();
        assertThat(crippled.isDue(table, good)).isTrue();
        assertThat(crippled.retrain(table, good, 4).rejection()).isNull();
    }

    @Test
    void tuningFollowsTheFirstModelAndLaterRetrainsKeepWhatItFound() {
        Retrainer tuning =
                new Retrainer(Communities.settings("tune", "true", "mirror", "0.35"), TrainingMonitor.SILENT);
        CellTable table = Communities.table(EVENTS);
        Model first = tuning.retrain(table, null, 1).model();
        assertThat(first.summary().tuned()).isFalse();
        assertThat(retrainer.wantsTuning(first)).isFalse();
        assertThat(tuning.wantsTuning(first)).isTrue();

        Retrainer.Tuning cancelled = tuning.beginTuning(table, first, TrainingMonitor.SILENT);
        assertThat(tuning.wantsTuning(first)).isFalse();
        Thread.currentThread().interrupt();
        assertThatThrownBy(cancelled::run).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();

        Retrainer.Tuning run = tuning.beginTuning(table, first, TrainingMonitor.SILENT);
        run.run();
        table.apply(Event.of(Op.ERASE, "c3u59", "", "link"));
        Retrainer.Outcome outcome = tuning.finishTuning(run, table, 2);
        assertThat(outcome.model().users().all()).contains("c3u58").doesNotContain("c3u59");
        Model tuned = outcome.model();
        assertThat(outcome.rejection()).isNull();
        assertThat(tuned.summary().recipe().mirror()).isEqualTo(0.35);
        assertThat(tuned.summary().quality().methods())
                .extracting(RankingQuality.Figures::method)
                .containsExactly("weft", "factors", "popular", "trending", "adamic-adar");
        assertThat(tuning.wantsTuning(tuned)).isFalse();

        table.apply(Event.link("c0u1", "c0u59", "follow"));
        Model next = tuning.retrain(table, tuned, 3).model();
        assertThat(next.summary().warmStart()).isTrue();
        assertThat(next.summary().recipe()).isEqualTo(tuned.summary().recipe());
        assertThat(next.blend()).isSameAs(tuned.blend()).isNotNull();

        Retrainer untuned = new Retrainer(Communities.settings("mirror", "0.35"), TrainingMonitor.SILENT);
        assertThat(tuning.isDue(table, next)).isFalse();
        assertThat(untuned.isDue(table, next)).isTrue();
        Model plain = untuned.retrain(table, next, 4).model();
        assertThat(plain.blend()).isNull();
        assertThat(plain.summary().warmStart()).isFalse();
        assertThat(untuned.isDue(table, plain)).isFalse();
    }

    @Test
    void eachRetrainJudgesTheModelBeforeOnTheLinksThatCameSince() {
        Model first = retrainer
                .retrain(Communities.table(EVENTS.subList(0, 2000)), null, 1)
                .model();
        Model second = retrainer
                .retrain(Communities.table(EVENTS.subList(0, 2200)), first, 2)
                .model();
        List<Event> changed = new ArrayList<>(EVENTS.subList(0, 2200));
        EVENTS.subList(2200, 2400)
                .forEach(event -> changed.add(Event.link(
                                event.source(),
                                "c" + (event.source().charAt(1) - '0' + 1) % 4
                                        + event.target().substring(2),
                                "follow")
                        .at(event.time())));
        Model third = retrainer.retrain(Communities.table(changed), second, 3).model();

        assertThat(first.summary().quality()).isNull();
        assertThat(second.summary().quality().methods().get(0).ndcg())
                .isGreaterThan(0.1)
                .isGreaterThan(3 * third.summary().quality().methods().get(0).ndcg());
    }
}
