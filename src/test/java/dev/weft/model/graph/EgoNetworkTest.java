package dev.weft.model.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weft.event.Event;
import dev.weft.model.Model;
import dev.weft.train.Communities;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EgoNetworkTest {
    /** ann, bo and cy make a triangle, and di hangs from ann. */
    @Test
    void neighboursAndTrianglesAreCounted() {
        Model model = Communities.train(List.of(
                Event.link("ann", "bo", "follow"),
                Event.link("bo", "cy", "follow"),
                Event.link("cy", "ann", "follow"),
                Event.link("ann", "di", "follow")));

        float[] ann = stats(model, "ann");

        assertThat(EgoStat.MEAN_DEGREE.of(ann)).isCloseTo(5 / 3f, within(1e-6f));
        assertThat(EgoStat.MEAN_INVERSE_DEGREE.of(ann)).isCloseTo(2 / 3f, within(1e-6f));
        assertThat(EgoStat.LEAVES.of(ann)).isCloseTo(1 / 3f, within(1e-6f));
        assertThat(EgoStat.MEAN_COMMON.of(ann)).isCloseTo(2 / 3f, within(1e-6f));
        assertThat(EgoStat.MEAN_COMMON.of(stats(model, "di"))).isZero();
        assertThat(EgoStat.LAST_OUT.of(stats(model, "di"))).isEqualTo(AgeScale.OLDEST);
    }

    @Test
    void aHubIsDescribedFromASample() {
        Model model = Communities.train(IntStream.range(0, 2000)
                .mapToObj(fan -> Event.link("fan" + fan, "star", "follow"))
                .toList());

        assertThat(EgoStat.LEAVES.of(stats(model, "star"))).isCloseTo(1, within(1e-5f));
        assertThat(EgoStat.MEAN_DEGREE.of(stats(model, "fan7"))).isCloseTo(2000, within(1f));
    }

    private static float[] stats(Model model, String user) {
        float[] stats = new float[EgoStat.COUNT];
        EgoNetwork.read(model.links().graph(), model.users().number(user), stats);
        return stats;
    }
}
