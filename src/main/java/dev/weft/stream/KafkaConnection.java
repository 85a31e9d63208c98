package dev.weft.stream;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Where one deployment's topics are, and the one place that makes clients for them.
 *
 * @param prefix starts the name of every topic, group and transaction
 * @param properties the operator's, for every client. They override Weft's tuning, but not what correctness rests on.
 */
public record KafkaConnection(String servers, String prefix, Map<String, String> properties) {
    /** How long a broker may stay silent before a caller is told. */
    public static final Duration PATIENCE = Duration.ofSeconds(15);

    /** How long a node may stay silent before its work is given to another. */
    public static final Duration SESSION = Duration.ofSeconds(10);

    private static final Pattern USER_NAME = Pattern.compile("\\busername\\s*=\\s*\"?([^\"\\s;]+)");

    /** Who Kafka takes this client for, as far as the settings tell. No broker says. */
    public String principal() {
        Matcher user = USER_NAME.matcher(properties.getOrDefault("sasl.jaas.config", ""));
        if (user.find()) {
            return "User:" + user.group(1);
        }
        return properties.getOrDefault("security.protocol", "PLAINTEXT").equalsIgnoreCase("PLAINTEXT")
                ? "User:ANONYMOUS"
                : "User:PRINCIPAL";
    }

    public String name(Topic topic) {
        return topic.under(prefix);
    }

    /** Any client's configuration: {@code tuning}, under the operator's properties, under {@code required}. */
    public Map<String, Object> config(Map<String, Object> tuning, Map<String, Object> required) {
        Map<String, Object> config = new HashMap<>(tuning);
        config.put(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
        config.putAll(properties);
        config.putAll(required);
        config.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, servers);
        return config;
    }

    public Admin admin() {
        return create(() -> Admin.create(config(Map.of(), Map.of())));
    }

    /** A producer whose records are stored once, in order, and on every replica in sync before they are confirmed. */
    public Producer<byte[], byte[]> producer(Map<String, Object> own) {
        Map<String, Object> config = config(
                Map.of(
                        ProducerConfig.COMPRESSION_TYPE_CONFIG,
                        "lz4",
                        ProducerConfig.BATCH_SIZE_CONFIG,
                        64 << 10,
                        ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION,
                        1,
                        ProducerConfig.MAX_BLOCK_MS_CONFIG,
                        PATIENCE.toMillis()),
                Map.of(ProducerConfig.ACKS_CONFIG, "all", ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true));
        config.putAll(own);
        return create(() -> new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer()));
    }

    /** A producer of transactions, which fences every earlier one of the same {@code role}. */
    public Producer<byte[], byte[]> transactionalProducer(String role) {
        Producer<byte[], byte[]> producer = producer(Map.of(
                ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                prefix + "." + role,
                // The transaction of a dead process holds up all readers of its partitions for this long.
                ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
                (int) PATIENCE.toMillis()));
        try {
            producer.initTransactions();
            return producer;
        } catch (KafkaException e) {
            producer.close(Duration.ZERO);
            throw new BrokerException(servers, e);
        }
    }

    /** A consumer that sees only committed records, and commits no offsets. */
    public Consumer<byte[], byte[]> consumer(Map<String, Object> own) {
        Map<String, Object> config = config(
                Map.of(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 10_000),
                Map.of(
                        ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                        "read_committed",
                        ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG,
                        false,
                        ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
                        false,
                        ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                        "earliest"));
        config.putAll(own);
        return create(() -> new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
    }

    /** A client's answer, or a {@link BrokerException} if it fails or takes longer than {@link #PATIENCE}. */
    public <T> T await(Future<T> answer) {
        return await(answer, PATIENCE);
    }

    public <T> T await(Future<T> answer, Duration patience) {
        try {
            return answer.get(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            throw new BrokerException(servers, e);
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    /** Leaves out the properties, which hold passwords. */
    @Override
    public String toString() {
        return prefix + " at " + servers;
    }

    private <T> T create(Supplier<T> client) {
        try {
            return client.get();
        } catch (KafkaException e) {
            throw new BrokerException(servers, e);
        }
    }
}
