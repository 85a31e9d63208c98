package dev.weft.stream.ingest;

import dev.weft.stream.Topic;
import dev.weft.stream.TopicReader;
import dev.weft.stream.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/** Measures how far the whole cluster's ingest is behind its input. For one thread at a time. */
final class LagMonitor {
    private static final Duration STUCK = Duration.ofSeconds(1);

    private final Topics topics;
    private final List<TopicPartition> inputs;
    private final Map<TopicPartition, Position> done = new HashMap<>();

    /**
     * One look at every input partition.
     *
     * @param done the offset up to which its records are applied and committed
     */
    record Look(Map<TopicPartition, Long> done, Map<TopicPartition, Long> ends) {
        /** The records for this partition that an earlier look, or this one, saw written and this one sees undone. */
        long behind(Look written, int partition) {
            return written.ends.entrySet().stream()
                    .filter(end -> end.getKey().partition() == partition)
                    .mapToLong(end -> Math.max(0, end.getValue() - done.getOrDefault(end.getKey(), 0L)))
                    .sum();
        }

        boolean isEmpty() {
            return ends.keySet().stream().allMatch(input -> behind(this, input.partition()) == 0);
        }
    }

    private record Position(long offset, long sinceNanos) {}

    LagMonitor(Topics topics) {
        this.topics = topics;
        inputs = topics.partitionsOf(Topic.EVENTS, Topic.ROUTED, Topic.MIRRORED);
    }

    /** The ends are read second, so they include what the committed records sent on: an empty look means at rest. */
    Look look(Duration patience) {
        var options = new ListConsumerGroupOffsetsOptions().timeoutMs((int) patience.toMillis());
        Map<TopicPartition, OffsetAndMetadata> committed = topics.connection()
                .await(
                        topics.admin()
                                .listConsumerGroupOffsets(topics.connection().prefix(), options)
                                .partitionsToOffsetAndMetadata(),
                        patience);
        Map<TopicPartition, Long> ends = topics.ends(inputs, IsolationLevel.READ_UNCOMMITTED, patience);
        Map<TopicPartition, Long> offsets = new HashMap<>();
        Map<TopicPartition, Long> stuck = new HashMap<>();
        ends.forEach((input, end) -> {
            OffsetAndMetadata commit = committed.get(input);
            Position position = advance(input, commit == null ? 0 : commit.offset());
            offsets.put(input, position.offset);
            if (position.offset < end && System.nanoTime() - position.sinceNanos > STUCK.toNanos()) {
                stuck.put(input, position.offset);
            }
        });
        if (!stuck.isEmpty()) {
            // What retention has deleted will never be applied.
            topics.starts(stuck.keySet(), patience).forEach(this::advance);
            skipMarkers(stuck);
        }
        return new Look(offsets, ends);
    }

    private Position advance(TopicPartition input, long offset) {
        return done.merge(
                input, new Position(offset, System.nanoTime()), (old, next) -> next.offset > old.offset ? next : old);
    }

    /**
     * Transaction markers and aborted records take up offsets, and a restarted task commits past them only once a real
     * record follows. Counted as lag, they would keep an idle cluster from ever showing none.
     */
    private void skipMarkers(Map<TopicPartition, Long> stuck) {
        try (TopicReader reader = new TopicReader(topics, List.copyOf(stuck.keySet()))) {
            stuck.forEach(reader::seek);
            var records = reader.poll(STUCK.dividedBy(4));
            records.nextOffsets().forEach((input, next) -> {
                var waiting = records.records(input);
                advance(
                        input,
                        waiting.isEmpty() ? next.offset() : waiting.get(0).offset());
            });
        }
        stuck.keySet()
                .forEach(
                        input -> done.computeIfPresent(input, (key, at) -> new Position(at.offset, System.nanoTime())));
    }
}
