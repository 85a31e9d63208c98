package dev.weft.stream.control;

import static dev.weft.stream.control.ModelRetention.Kept.FIGURES;
import static dev.weft.stream.control.ModelRetention.Kept.ON_DISK;
import static dev.weft.stream.control.ModelRetention.Kept.SHIPPED;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weft.model.Model;
import dev.weft.model.ModelSummary;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ModelRetentionTest {
    private static final Instant NOW = Instant.parse("2026-03-03T12:30:00Z");
    private static final List<ModelAnnouncement> MODELS = List.of(
            model(8, "2026-03-03T12:20:00Z"),
            model(7, "2026-03-03T12:10:00Z"),
            model(6, "2026-03-03T11:50:00Z"),
            model(5, "2026-03-03T11:40:00Z"),
            model(4, "2026-03-03T09:00:00Z"),
            model(3, "2026-03-02T23:00:00Z"),
            model(2, "2026-03-02T10:00:00Z"),
            model(1, "2026-03-01T10:00:00Z"));

    @Test
    void theLastOfEachHourAndDayStaysAndBothSeriesShareTheRoom() {
        assertThat(plan(new ModelRetention(1, 3, 3, 20, Duration.ZERO), 0))
                .isEqualTo(Map.of(8L, SHIPPED, 6L, ON_DISK, 3L, ON_DISK, 4L, FIGURES, 1L, FIGURES));
    }

    @Test
    void aFileFromBeforeAnErasureGoesUnlessItIsWithinTheGrace() {
        assertThat(plan(new ModelRetention(1, 3, 2, 1000, Duration.ZERO), 5))
                .isEqualTo(Map.of(8L, SHIPPED, 6L, ON_DISK, 4L, FIGURES, 3L, FIGURES));
        assertThat(plan(new ModelRetention(1, 3, 2, 1000, Duration.ofHours(6)), 5))
                .containsEntry(4L, ON_DISK)
                .containsEntry(3L, FIGURES);
    }

    @Test
    void aClusterKeepsTheModelThatOtherNodesMayBeReading() {
        assertThat(plan(new ModelRetention(1, 0, 0, 0, Duration.ZERO).inCluster(), 0))
                .isEqualTo(Map.of(8L, SHIPPED, 7L, SHIPPED));
    }

    @Test
    void aPinnedModelStaysAndALostFileDoesNotComeBack() {
        assertThat(new ModelRetention(1, 2, 0, 1000, Duration.ZERO)
                        .plan(MODELS, Set.of(6L), Optional.of(2L), model -> false, NOW))
                .isEqualTo(Map.of(8L, SHIPPED, 6L, FIGURES, 2L, SHIPPED));
    }

    private static Map<Long, ModelRetention.Kept> plan(ModelRetention retention, long erasedAfter) {
        return retention.plan(MODELS, Set.of(), Optional.empty(), model -> model.version() <= erasedAfter, NOW);
    }

    /** Of ten bytes. */
    static ModelAnnouncement model(long version, String trainedAt) {
        ObjectMapper json = new ObjectMapper();
        ObjectNode summary = json.valueToTree(Model.empty().summary());
        summary.put("version", version).put("trainedAt", trainedAt);
        return new ModelAnnouncement(json.convertValue(summary, ModelSummary.class), "file" + version, null, 10, null);
    }
}
