package dev.weft.stream.topology;

import dev.weft.state.StateLimits;
import dev.weft.stream.Topic;
import dev.weft.stream.store.PartitionCounters;
import dev.weft.stream.store.PartitionStore;
import dev.weft.stream.store.StoreKey;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * The topology: one task a partition, which reads three topics and writes to two of them.
 *
 * <pre>
 * events   ─▶ ┌───────┐ ─▶ dead letters
 * routed   ─▶ │ task  │ ─▶ routed      events for another partition, statuses, purges
 * mirrored ─▶ └───────┘ ─▶ mirrored    each entry again, for its target's partition
 * </pre>
 *
 * An event that is already on its source's partition is applied there and then, with no repartition.
 *
 * <p>The mirrored topic could double as the inbound store's changelog, and save a write an event. Built that way, the
 * store ended up with a wrong entry in the fault test, so it has a changelog of its own.
 *
 * @param topicIds what Kafka calls each topic, whatever its name
 * @param relations those that have cells anywhere in the cluster, as last heard
 * @param open where each partition can be found for as long as its task runs here
 */
public record IngestTopology(
        String prefix,
        int partitions,
        Function<Topic, String> topicIds,
        StateLimits limits,
        Supplier<Set<String>> relations,
        OpenPartitions open) {
    static final String TO_ROUTED = "to-routed";
    static final String TO_MIRRORED = "to-mirrored";
    static final String TO_DEAD_LETTERS = "to-dead-letters";

    private static final String PROCESSOR = "processor";
    private static final String CELLS = "cells";
    private static final String INBOUND = "inbound";
    private static final String TALLY = "tally";
    private static final String FROM_EVENTS = "from-events";
    private static final String FROM_ROUTED = "from-routed";
    private static final String FROM_MIRRORED = "from-mirrored";

    /** A task takes its oldest record first. This puts what partitions tell each other ahead of any backlog of events. */
    private static final TimestampExtractor URGENT = (record, partitionTime) -> 0;

    private static final TimestampExtractor RECORD_TIME =
            (record, partitionTime) -> record.timestamp() < 0 ? System.currentTimeMillis() : record.timestamp();

    public Topology build() {
        CommitScheduler scheduler = new CommitScheduler();
        var in = Serdes.ByteArray().deserializer();
        var out = Serdes.ByteArray().serializer();
        return new Topology()
                .addSource(AutoOffsetReset.earliest(), FROM_EVENTS, RECORD_TIME, in, in, Topic.EVENTS.under(prefix))
                .addSource(AutoOffsetReset.earliest(), FROM_ROUTED, URGENT, in, in, Topic.ROUTED.under(prefix))
                .addSource(AutoOffsetReset.earliest(), FROM_MIRRORED, URGENT, in, in, Topic.MIRRORED.under(prefix))
                .addProcessor(PROCESSOR, () -> new Dispatch(scheduler), FROM_EVENTS, FROM_ROUTED, FROM_MIRRORED)
                .addStateStore(rocks(INBOUND), PROCESSOR)
                .addStateStore(rocks(CELLS), PROCESSOR)
                .addStateStore(
                        Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(TALLY), Serdes.String(), Serdes.Long())
                                .withCachingEnabled(),
                        PROCESSOR)
                .addSink(TO_ROUTED, Topic.ROUTED.under(prefix), out, out, to(RoutedMessage::partition), PROCESSOR)
                .addSink(
                        TO_MIRRORED,
                        Topic.MIRRORED.under(prefix),
                        out,
                        out,
                        to(key -> StoreKey.home(key, partitions)),
                        PROCESSOR)
                .addSink(TO_DEAD_LETTERS, Topic.DEAD_LETTERS.under(prefix), out, out, to(key -> 0), PROCESSOR);
    }

    private static StoreBuilder<KeyValueStore<Bytes, byte[]>> rocks(String name) {
        return Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray());
    }

    @SuppressWarnings("removal") // The deprecated method is the only abstract one, so a lambda has to be it.
    private static StreamPartitioner<byte[], byte[]> to(ToIntFunction<byte[]> partition) {
        return (topic, key, value, count) -> Optional.of(Set.of(partition.applyAsInt(key)));
    }

    /** Lives from the end of a task's restoration to its suspension, and hands each record to the processor. */
    @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before anything else.
    private final class Dispatch implements Processor<byte[], byte[], byte[], byte[]> {
        private final String eventsTopic = Topic.EVENTS.under(prefix);
        private final String mirroredTopic = Topic.MIRRORED.under(prefix);
        private final CommitScheduler scheduler;
        private ProcessorContext<byte[], byte[]> context;
        private CommitScheduler.Committer committer;
        private PartitionProcessor processor;
        private AppliedOffset events;
        private AppliedOffset routed;
        private @Nullable PartitionReader reader;

        Dispatch(CommitScheduler scheduler) {
            this.scheduler = scheduler;
        }

        @Override
        public void init(ProcessorContext<byte[], byte[]> newContext) {
            context = newContext;
            committer = scheduler.new Committer(context);
            PartitionOutbox outbox = new PartitionOutbox(context, partitions);
            PartitionCounters counters = new PartitionCounters(context.getStateStore(TALLY));
            events = new AppliedOffset(counters, topicIds.apply(Topic.EVENTS));
            routed = new AppliedOffset(counters, topicIds.apply(Topic.ROUTED));
            PartitionState state = new PartitionState(
                    new PartitionStore(context.getStateStore(CELLS)),
                    new PartitionStore(context.getStateStore(INBOUND)),
                    counters,
                    outbox,
                    limits,
                    open.usersWithStatus);
            processor = new PartitionProcessor(state, counters, outbox, limits, relations);
            context.schedule(
                    processor.expiry.interval(), PunctuationType.WALL_CLOCK_TIME, now -> processor.expiry.startPass());
            reader = new PartitionReader(state, limits);
            open.readers.put(outbox.here(), reader);
        }

        @Override
        public void process(Record<byte[], byte[]> record) {
            RecordMetadata from = context.recordMetadata().orElseThrow();
            committer.onAnyRecord();
            if (from.topic().equals(mirroredTopic)) {
                // Each holds an entry's whole state, so to meet them again does no harm.
                processor.onMirrored(record.key(), record.value());
            } else if (from.topic().equals(eventsTopic)) {
                committer.onEvent(record.timestamp());
                if (events.advance(from.offset())) {
                    processor.onEvent(
                            Objects.requireNonNullElse(record.value(), PartitionOutbox.NOTHING),
                            record.timestamp(),
                            from);
                }
            } else if (routed.advance(from.offset())) {
                processor.onMessage(record.key(), record.value());
            }
        }

        @Override
        public void close() {
            if (reader != null) {
                open.readers.remove(context.taskId().partition(), reader);
                reader.close();
            }
        }
    }
}
