package dev.weft.stream.ingest;

import dev.weft.state.StateLimits;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.Topic;
import dev.weft.stream.store.StoreMemory;
import dev.weft.stream.topology.CommitScheduler;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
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
 * @param maxStaleness how old an answer may be that comes from a standby, or while Kafka is out of reach; 0 for none
 */
public record IngestSettings(
        String nodeId,
        InetSocketAddress address,
        Path folder,
        long memoryBytes,
        int threads,
        int standbyReplicas,
        StateLimits limits,
        Duration maxStaleness) {
    Properties streamsConfig(KafkaConnection connection, StoreMemory memory) {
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
                KafkaConnection.SESSION.toMillis());
        required.put(StreamsConfig.producerPrefix(ProducerConfig.MAX_REQUEST_SIZE_CONFIG), Topic.MAX_RECORD_BYTES);
        Properties config = new Properties();
        config.putAll(connection.config(tuning(), required));
        return config;
    }

    private static Map<String, Object> tuning() {
        Map<String, Object> tuning = new HashMap<>();
        tuning.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, CommitScheduler.SLOWEST.toMillis());
        tuning.put(StreamsConfig.POLL_MS_CONFIG, 25);
        // Nothing here depends on the order between topics, so no task need wait for an idle one.
        tuning.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
        // How long a new node may wait for its share once its copies are warm. Kafka allows no less.
        tuning.put(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000);
        tuning.put(StreamsConfig.BUFFERED_RECORDS_PER_PARTITION_CONFIG, 10_000);
        tuning.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 5_000);
        tuning.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1_000);
        // A transaction's first write is refused until the last one's markers are down, which takes
        // milliseconds.
        tuning.put(StreamsConfig.producerPrefix(ProducerConfig.RETRY_BACKOFF_MS_CONFIG), 20);
        // A second batch in flight would overtake that one, to be refused too and logged as out of sequence.
        tuning.put(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
        tuning.put(ProducerConfig.BATCH_SIZE_CONFIG, 64 << 10);
        tuning.put(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
        return tuning;
    }
}
