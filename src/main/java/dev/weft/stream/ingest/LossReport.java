package dev.weft.stream.ingest;

import dev.weft.stream.store.PartitionCounters;
import dev.weft.stream.store.PartitionTotals;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/** Words for the status about events that Kafka lost before they were read. */
final class LossReport {
    /** Nothing can mend a loss, so it is a problem only for this long. Its counter stays. */
    private static final Duration SHOWN_FOR = Duration.ofDays(1);

    private LossReport() {}

    static List<String> sentences(ClusterCounters.Count count, String topic, Instant now) {
        List<String> sentences = new ArrayList<>();
        Instant since = now.minus(SHOWN_FOR);
        if (latest(count, PartitionCounters.LOST_AT).isAfter(since)
                || count.lag().expired().values().stream().anyMatch(expired -> expired > 0)) {
            long lost = count.totals().stream().mapToLong(PartitionTotals::lost).sum();
            sentences.add(
                    "up to " + lost + " events in all were lost, as they expired from " + topic
                            + " before they were read: send them again, and raise the topic's retention.ms and retention.bytes");
        }
        Instant reset = latest(count, PartitionCounters.TOPIC_RESET_AT);
        if (reset.isAfter(since)) {
            sentences.add(topic + " was found deleted and made again, or cut back, at "
                    + reset.truncatedTo(ChronoUnit.SECONDS)
                    + ": what it holds now is applied, but send again any events that it had not delivered by then");
        }
        return sentences;
    }

    private static Instant latest(ClusterCounters.Count count, String time) {
        return Instant.ofEpochMilli(count.counters().stream()
                .mapToLong(counters -> counters.getOrDefault(time, 0L))
                .max()
                .orElse(0));
    }
}
