package dev.weft.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weft.event.Event;
import dev.weft.event.EventJson;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Writes events to the events topic. Any number of threads may each fill a {@link Batch} at once. */
public final class EventPublisher implements AutoCloseable {
    /** Long enough to ride out a broker's restart, and short enough that an HTTP client is still waiting. */
    private static final Duration DELIVERY = Duration.ofSeconds(45);

    /** Kafka's default, fixed here because a producer refuses to start with one that is longer than the above. */
    private static final Duration REQUEST = Duration.ofSeconds(30);

    private final KafkaConnection connection;
    private final String topic;
    private final Producer<byte[], byte[]> producer;

    public EventPublisher(Topics topics) {
        this(topics.connection());
    }

    /** Needs no right but Write on the events topic. */
    public EventPublisher(KafkaConnection connection) {
        this.connection = connection;
        topic = connection.name(Topic.EVENTS);
        producer = connection.producer(Map.of(
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                (int) DELIVERY.toMillis(),
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                (int) REQUEST.toMillis()));
    }

    /** Starts a file's or a request's worth of events. Those that have no time all get the present one. */
    public Batch batch() {
        return new Batch();
    }

    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }

    /** Keyed by its source, an event lands on the partition that holds its cell, in order, and needs no second hop. */
    public static ProducerRecord<byte[], byte[]> record(String topic, Event event) {
        return new ProducerRecord<>(topic, event.source().getBytes(UTF_8), EventJson.toBytes(event));
    }

    /** Events on their way. After a {@link BrokerException} some may have been stored and others not. */
    public final class Batch {
        private final long started = System.currentTimeMillis();
        private final CompletableFuture<Void> stored = new CompletableFuture<>();

        /** One more than the events in flight, until {@link #finish} gives up that one. */
        private final AtomicLong open = new AtomicLong(1);

        private long added;

        private Batch() {}

        /** Queues an event. Blocks while the queue is full, so a file of any size takes the same memory. */
        @SuppressWarnings("FutureReturnValueIgnored") // The callback gets the outcome.
        public void add(Event event) {
            if (stored.isDone()) {
                awaitStored();
            }
            open.incrementAndGet();
            try {
                producer.send(record(topic, event.arrivedAt(started)), this::settle);
            } catch (KafkaException e) {
                throw explain(new BrokerException(connection.servers(), e));
            }
            added++;
        }

        /** Waits until Kafka has stored every event, and says how many there were. */
        public long finish() {
            settle(null, null);
            awaitStored();
            return added;
        }

        private void awaitStored() {
            try {
                connection.await(stored, DELIVERY.plus(KafkaConnection.PATIENCE));
            } catch (BrokerException e) {
                throw explain(e);
            }
        }

        private BrokerException explain(BrokerException failure) {
            return failure.isDenial()
                    ? failure.saying(connection.principal() + " lacks Write on topic " + topic
                            + ": `weft doctor --setup` prints the ACLs")
                    : ReplicaShortage.explain(failure, connection, Topic.EVENTS);
        }

        private void settle(@Nullable RecordMetadata where, @Nullable Exception failure) {
            if (failure != null) {
                stored.completeExceptionally(failure);
            } else if (open.decrementAndGet() == 0) {
                stored.complete(null);
            }
        }
    }
}
