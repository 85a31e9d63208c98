package dev.weft.bench.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.weft.event.Event;
import dev.weft.event.Timestamps;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.Topic;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * The baseline: a JSON tree, a repartition by source, a get and a put, then a repartition by target and a put. It is
 * exactly-once, commits every 100 ms, and otherwise has Kafka Streams' defaults. It knows only {@code add}.
 */
final class PlainTopology implements AutoCloseable {
    private static final String CELLS = "cells";
    private static final String REVERSE = "reverse";
    private static final ObjectMapper JSON = new ObjectMapper();

    private final AtomicLong mirrored = new AtomicLong();
    private final KafkaStreams streams;

    /** Reading committed needs transactional stores, which slow ingest, so the baseline has them only when it must. */
    PlainTopology(KafkaConnection connection, Path folder, boolean readCommitted) {
        StreamsBuilder builder = new StreamsBuilder();
        for (String store : new String[] {CELLS, REVERSE}) {
            builder.addStateStore(Stores.keyValueStoreBuilder(
                    Stores.persistentKeyValueStore(store), Serdes.String(), Serdes.ByteArray()));
        }
        builder.stream(connection.name(Topic.EVENTS), Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
                .map((key, json) -> KeyValue.pair(tree(json).get("source").asText(), json))
                .repartition(
                        Repartitioned.with(Serdes.String(), Serdes.ByteArray()).withName("by-source"))
                .process(Apply::new, CELLS)
                .repartition(
                        Repartitioned.with(Serdes.String(), Serdes.ByteArray()).withName("by-target"))
                .process(Mirror::new, REVERSE);
        Properties config = new Properties();
        config.putAll(Map.of(
                StreamsConfig.APPLICATION_ID_CONFIG,
                connection.prefix() + "-plain",
                StreamsConfig.BOOTSTRAP_SERVERS_CONFIG,
                connection.servers(),
                StreamsConfig.STATE_DIR_CONFIG,
                folder.toString(),
                StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
                StreamsConfig.EXACTLY_ONCE_V2,
                StreamsConfig.COMMIT_INTERVAL_MS_CONFIG,
                100));
        if (readCommitted) {
            config.put("enable.transactional.statestores", true);
            config.put("default.interactive.query.isolation.level", "read_committed");
        }
        streams = new KafkaStreams(builder.build(), config);
        streams.start();
    }

    /** How many events have come all the way through. */
    long mirrored() {
        return mirrored.get();
    }

    ReadOnlyKeyValueStore<String, byte[]> cells() {
        return streams.store(StoreQueryParameters.fromNameAndType(CELLS, QueryableStoreTypes.keyValueStore()));
    }

    static String key(Event event) {
        return key(event.source(), event.relation(), event.target());
    }

    @Override
    public void close() {
        streams.close();
    }

    private static String key(String user, String relation, String other) {
        return user + '\0' + relation + '\0' + other;
    }

    private static JsonNode tree(byte[] json) {
        try {
            return JSON.readTree(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A cell is its weight and two times. What goes on to the target is the cell, followed by its reverse key. */
    private static final class Apply extends ContextualProcessor<String, byte[], String, byte[]> {
        static final int CELL_BYTES = 3 * Long.BYTES;

        @Override
        public void process(Record<String, byte[]> record) {
            KeyValueStore<String, byte[]> cells = context().getStateStore(CELLS);
            JsonNode event = tree(record.value());
            String target = event.get("target").asText();
            String relation = event.get("relation").asText();
            long time = event.has("timestamp")
                    ? Timestamps.parse(event.get("timestamp").asText())
                    : record.timestamp();
            String key = key(record.key(), relation, target);
            byte[] stored = cells.get(key);
            ByteBuffer cell = stored == null
                    ? ByteBuffer.allocate(CELL_BYTES).putDouble(0).putLong(time).putLong(time)
                    : ByteBuffer.wrap(stored);
            cell.putDouble(0, cell.getDouble(0) + event.path("weight").asDouble(1));
            cell.putLong(8, Math.min(time, cell.getLong(8))).putLong(16, Math.max(time, cell.getLong(16)));
            cells.put(key, cell.array());
            byte[] reverse = key(target, relation, record.key()).getBytes(UTF_8);
            context()
                    .forward(record.withKey(target)
                            .withValue(ByteBuffer.allocate(CELL_BYTES + reverse.length)
                                    .put(cell.array())
                                    .put(reverse)
                                    .array()));
        }
    }

    private final class Mirror extends ContextualProcessor<String, byte[], Void, Void> {
        @Override
        public void process(Record<String, byte[]> record) {
            KeyValueStore<String, byte[]> reverse = context().getStateStore(REVERSE);
            byte[] value = record.value();
            String key = new String(value, Apply.CELL_BYTES, value.length - Apply.CELL_BYTES, UTF_8);
            reverse.put(key, Arrays.copyOf(value, Apply.CELL_BYTES));
            mirrored.incrementAndGet();
        }
    }
}
