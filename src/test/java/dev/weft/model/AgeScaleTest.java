package dev.weft.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.weft.model.graph.AgeScale;
import java.time.Duration;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class AgeScaleTest {
    private static final long HOUR = Duration.ofHours(1).toMillis();
    private static final int SLACK = AgeScale.OLDEST / 100;

    @Test
    void anAgeIsTheShareOfEventsThatAreNewerHoweverLongTheGaps() {
        long tenYearsOn = 87_600 * HOUR;
        AgeScale timeline =
                AgeScale.of(LongStream.concat(LongStream.range(0, 5000).map(at -> at * HOUR), LongStream.of(tenYearsOn))
                        .toArray());

        assertThat(timeline.age(-HOUR)).isCloseTo(AgeScale.OLDEST, within(SLACK));
        assertThat(timeline.age(2500 * HOUR)).isCloseTo(AgeScale.OLDEST / 2, within(SLACK));
        assertThat(timeline.age(4999 * HOUR)).isLessThan(SLACK);
        assertThat(timeline.age(tenYearsOn + 1)).isZero();
    }

    @Test
    void rowsStampedAsTheyWereSentAreOfOneAge() {
        assertThat(AgeScale.of(LongStream.range(0, 30_000).toArray()).age(0)).isLessThan(SLACK);
    }

    @Test
    void anUntimedImportAgesOnlyByWhatFollowsIt() {
        AgeScale timeline = AgeScale.of(
                LongStream.range(-950, 50).map(at -> Math.max(0, at + 1) * HOUR).toArray());
        assertThat(timeline.age(0)).isCloseTo(AgeScale.OLDEST / 20, within(SLACK));
    }
}
