package dev.weft.stream.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weft.stream.Topic;
import dev.weft.stream.TopicReader;
import dev.weft.stream.Topics;
import dev.weft.stream.store.PartitionTotals;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.jspecify.annotations.Nullable;

/**
 * The whole cluster's counts, read from the counters' changelog. No other node has to answer, so they are there during
 * a failover too.
 */
final class ClusterCounters implements AutoCloseable {
    private final Topics topics;
    private final LagMonitor backlog;
    private final TopicReader reader;
    private final List<Map<String, Long>> counters;
    private volatile @Nullable Count latest;

    /** What was true at some moment after {@code startedNanos}. */
    record Count(long startedNanos, List<PartitionTotals> totals, Set<String> relations, LagMonitor.Look backlog) {}

    ClusterCounters(Topics topics) {
        this.topics = topics;
        backlog = new LagMonitor(topics);
        reader = new TopicReader(topics, topics.partitionsOf(Topic.TALLY));
        counters = Stream.<Map<String, Long>>generate(HashMap::new)
                .limit(topics.partitions())
                .toList();
    }

    @Nullable
    Count latest() {
        return latest;
    }

    /** The relations that had cells at the latest count. */
    Set<String> relations() {
        Count count = latest;
        return count == null ? Set.of() : count.relations;
    }

    /** Counts now. Callers that arrive during a count share the next one. */
    Count take(Duration patience) {
        long asked = System.nanoTime();
        synchronized (this) {
            Count count = latest;
            if (count == null || count.startedNanos - asked < 0) {
                count = count(patience);
                latest = count;
            }
            return count;
        }
    }

    @Override
    public synchronized void close() {
        reader.close();
    }

    private Count count(Duration patience) {
        long started = System.nanoTime();
        LagMonitor.Look look = backlog.look(patience);
        // "No lag" has to come with the final counts, although their commit marker may be a moment behind.
        IsolationLevel upTo = look.isEmpty() ? IsolationLevel.READ_UNCOMMITTED : IsolationLevel.READ_COMMITTED;
        reader.readTo(topics.ends(topics.partitionsOf(Topic.TALLY), upTo, patience), patience, this::note);
        List<PartitionTotals> totals = IntStream.range(0, counters.size())
                .mapToObj(partition ->
                        PartitionTotals.of(partition, counters.get(partition), look.behind(look, partition)))
                .toList();
        Set<String> relations =
                totals.stream().flatMap(one -> one.cells().keySet().stream()).collect(Collectors.toUnmodifiableSet());
        return new Count(started, totals, relations, look);
    }

    private void note(ConsumerRecord<byte[], byte[]> record) {
        counters.get(record.partition())
                .compute(
                        new String(record.key(), UTF_8),
                        (counter, old) -> record.value() == null
                                ? null
                                : ByteBuffer.wrap(record.value()).getLong());
    }
}
