package dev.weft.stream.ingest;

import dev.weft.stream.Topic;
import dev.weft.stream.Topics;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Knows, for each copy of a partition that this node keeps up from the changelogs, the last moment as of which it holds
 * everything committed. Kafka Streams' own figure for a store's lag counts commit markers, and so never comes to 0.
 */
final class StandbyProgress {
    private final Topics topics;
    private final List<String> changelogs;
    private final Map<TopicPartition, Copy> copies = new ConcurrentHashMap<>();

    /** One store's copy. It is forgotten when its task stops following the changelog, as it does before a wipe. */
    private static final class Copy {
        /** The oldest end of the changelog that has not been reached, or -1, and when it was asked for. */
        private long awaited = -1;

        private long awaitedNanos;
        private long position = -1;
        volatile OptionalLong completeNanos = OptionalLong.empty();

        synchronized void await(long end, long askedNanos) {
            if (awaited < 0 || end <= awaited) {
                awaited = end;
                awaitedNanos = askedNanos;
            }
            reach(position);
        }

        synchronized void reach(long applied) {
            position = applied;
            if (awaited >= 0 && position >= awaited) {
                completeNanos = OptionalLong.of(awaitedNanos);
                awaited = -1;
            }
        }
    }

    StandbyProgress(Topics topics) {
        this.topics = topics;
        changelogs = List.of(
                topics.connection().name(Topic.CELLS), topics.connection().name(Topic.INBOUND));
    }

    /** Asks Kafka where the changelogs' committed records now end. */
    void measure(Duration patience) {
        Map<TopicPartition, Copy> followed = new HashMap<>(copies);
        if (!followed.isEmpty()) {
            long asked = System.nanoTime();
            Map<TopicPartition, Long> ends = topics.ends(followed.keySet(), IsolationLevel.READ_COMMITTED, patience);
            followed.forEach((changelog, copy) -> copy.await(ends.getOrDefault(changelog, Long.MAX_VALUE), asked));
        }
    }

    /** How long ago this node's copy of the partition was last known to be complete, if it ever was. */
    OptionalLong ageNanos(int partition) {
        long age = 0;
        for (String changelog : changelogs) {
            Copy copy = copies.get(new TopicPartition(changelog, partition));
            OptionalLong complete = copy == null ? OptionalLong.empty() : copy.completeNanos;
            if (complete.isEmpty()) {
                return complete;
            }
            age = Math.max(age, System.nanoTime() - complete.getAsLong());
        }
        return OptionalLong.of(age);
    }

    /** A consumer for Kafka Streams to restore stores with, which reports here. */
    Consumer<byte[], byte[]> restoreConsumer(Map<String, Object> config) {
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer()) {
            private final Map<TopicPartition, Copy> own = new HashMap<>();

            /** By the time of a poll, all that the last one returned has been written to the stores. */
            @Override
            public ConsumerRecords<byte[], byte[]> poll(Duration wait) {
                own.forEach((changelog, copy) -> {
                    try {
                        copy.reach(position(changelog, Duration.ZERO));
                    } catch (TimeoutException notYetKnown) {
                        // This poll will find it.
                    }
                });
                return super.poll(wait);
            }

            @Override
            public void assign(Collection<TopicPartition> partitions) {
                follow(partitions);
                super.assign(partitions);
            }

            @Override
            public void unsubscribe() {
                follow(List.of());
                super.unsubscribe();
            }

            @Override
            public void close() {
                follow(List.of());
                super.close();
            }

            private void follow(Collection<TopicPartition> partitions) {
                own.forEach((changelog, copy) -> {
                    if (!partitions.contains(changelog)) {
                        copies.remove(changelog, copy);
                    }
                });
                own.keySet().retainAll(partitions);
                partitions.stream()
                        .filter(partition -> changelogs.contains(partition.topic()))
                        .forEach(changelog ->
                                copies.put(changelog, own.computeIfAbsent(changelog, first -> new Copy())));
            }
        };
    }
}
