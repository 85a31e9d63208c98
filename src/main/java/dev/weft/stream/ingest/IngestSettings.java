package dev.weft.stream.ingest;

import dev.weft.stream.Connection;
import dev.weft.stream.Topic;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;

/**
 * How one node takes part in ingest.
 *
 * @param nodeId the same on every start, so that a restarted node gets its partitions back without a rebalance
 * @param address where other nodes send it queries
 * @param folder for this deployment's stores
 * @param memoryBytes RocksDB's budget outside the heap
 */
public record IngestSettings(
        String nodeId,
        InetSocketAddress address,
        Path folder,
        long memoryBytes,
        int threads,
        int standbyReplicas,
        Rules rules) {
    private static final int COMMIT_MILLIS = 100;

    Properties streamsConfig(Connection connection, StoreMemory memory) {
        Map<String, Object> required = new HashMap<>();
        required.put(StreamsConfig.APPLICATION_ID_CONFIG, connection.prefix());
        required.put(
                StreamsConfig.APPLICATION_SERVER_CONFIG,
                Utils.formatAddress(address.getHostString(), address.getPort()));
        required.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        required.put(StreamsConfig.STATE_DIR_CONFIG, folder.toAbsolutePath().toString());
        required.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, threads);
        required.put(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, standbyReplicas);
        required.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, StoreMemory.Tuning.class);
        required.put(StoreMemory.CONFIG, memory);
        // Without this a crash wipes the stores, and they are restored from the start of their changelogs.
        required.put("enable.transactional.statestores", true);
        // A store this stale may have missed a deletion that compaction has since dropped.
        required.put(
                "state.cleanup.dir.max.age.ms",
                Topic.DELETIONS_KEPT.minusDays(1).toMillis());
        required.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG), nodeId);
        required.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG), (int)
                Connection.SESSION.toMillis());
        required.put(StreamsConfig.producerPrefix(ProducerConfig.MAX_REQUEST_SIZE_CONFIG), Topic.MAX_RECORD_BYTES);
        Properties config = new Properties();
        config.putAll(connection.config(tuning(), required));
        return config;
    }

    private static Map<String, Object> tuning() {
        return Map.of(
                StreamsConfig.COMMIT_INTERVAL_MS_CONFIG,
                COMMIT_MILLIS,
                StreamsConfig.POLL_MS_CONFIG,
                COMMIT_MILLIS / 4,
                // Nothing here depends on the order between topics, so no task need wait for an idle one.
                StreamsConfig.MAX_TASK_IDLE_MS_CONFIG,
                StreamsConfig.MAX_TASK_IDLE_MS_DISABLED,
                // How long a new node may wait for its share once its copies are warm. Kafka allows no less.
                StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG,
                60_000,
                StreamsConfig.BUFFERED_RECORDS_PER_PARTITION_CONFIG,
                10_000,
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                5_000,
                ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG,
                1_000,
                // A transaction's first write is refused until the last one's markers are down, which takes
                // milliseconds.
                StreamsConfig.producerPrefix(ProducerConfig.RETRY_BACKOFF_MS_CONFIG),
                5,
                ProducerConfig.BATCH_SIZE_CONFIG,
                256 << 10,
                ProducerConfig.COMPRESSION_TYPE_CONFIG,
                "lz4");
    }
}
