package dev.weft.stream.ingest;

import dev.weft.stream.LoopThread;
import dev.weft.stream.Topics;
import dev.weft.stream.store.StoreMemory;
import dev.weft.stream.store.StoreView;
import dev.weft.stream.topology.IngestTopology;
import dev.weft.stream.topology.UnavailableException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.CloseOptions.GroupMembershipOperation;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps Kafka Streams running, on the form of the topology that fits the events topic. Safe for any thread. */
final class StreamsRunner implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StreamsRunner.class);
    private static final Duration DRAIN = Duration.ofSeconds(15);

    /** A thread that fails this often in {@link #FAILURE_WINDOW} has met something that a new thread will meet too. */
    private static final int FAILURES_ALLOWED = 5;

    private static final Duration FAILURE_WINDOW = Duration.ofMinutes(2);

    private final Topics topics;
    private final IngestSettings settings;
    private final IngestTopology topology;
    private final KafkaClientSupplier clients;
    private final StoreMemory memory;
    private final Deque<Long> failureNanos = new ArrayDeque<>();
    private volatile KafkaStreams streams;
    private volatile @Nullable String fatal;
    private boolean forwarding;
    private boolean closed;

    StreamsRunner(
            Topics topics,
            IngestSettings settings,
            IngestTopology topology,
            KafkaClientSupplier clients,
            boolean forwarding) {
        this.topics = topics;
        this.settings = settings;
        this.topology = topology;
        this.clients = clients;
        this.forwarding = forwarding;
        memory = new StoreMemory(settings.memoryBytes(), settings.folder());
        streams = start();
    }

    /** Starts again if the topology has to change, as {@link IngestTopology#build} explains. The stores stay. */
    synchronized void setForwarding(boolean wanted) {
        if (wanted == forwarding || closed || fatal != null) {
            return;
        }
        LOG.info("The events topic has another number of partitions, so ingest starts again");
        forwarding = wanted;
        if (!stop()) {
            fatal =
                    "ingest did not stop when the events topic was given more partitions, and this node needs a restart";
            return;
        }
        try {
            streams = start();
        } catch (RuntimeException e) {
            giveUp(e);
        }
    }

    /** Why only a restart of the node will help, or null. */
    @Nullable
    String fatal() {
        return fatal;
    }

    long memoryBytes() {
        return memory.used();
    }

    /** Every node with its partitions, as of the last rebalance. */
    Collection<StreamsMetadata> members() {
        try {
            return streams.metadataForAllStreamsClients();
        } catch (IllegalStateException stopped) {
            return List.of();
        }
    }

    /** A store of a task that is not running here, but is a standby or is being restored. */
    StoreView copyOf(String store, int partition) {
        try {
            return new StoreView(streams.store(
                    StoreQueryParameters.fromNameAndType(store, QueryableStoreTypes.<Bytes, byte[]>keyValueStore())
                            .withPartition(partition)
                            .enableStaleStores()));
        } catch (InvalidStateStoreException | IllegalStateException gone) {
            throw UnavailableException.moving();
        }
    }

    /**
     * Keeps the folders of running tasks young. Kafka Streams discards a store by its folder's date, which it sets only on
     * a clean close, so a crash after a long run would cost a node stores that are up to date.
     */
    void touchTaskFolders() {
        Path parent = settings.folder().resolve(topics.connection().prefix());
        streams.metadataForLocalThreads().stream()
                .flatMap(thread -> Stream.concat(thread.activeTasks().stream(), thread.standbyTasks().stream()))
                .map(task -> parent.resolve(task.taskId().toString()).toFile())
                .forEach(folder -> folder.setLastModified(System.currentTimeMillis()));
    }

    /** Commits what is applied, and hands this node's partitions to the others at once. */
    @Override
    public synchronized void close() {
        closed = true;
        if (stop()) {
            memory.close();
        }
    }

    private KafkaStreams start() {
        synchronized (failureNanos) {
            failureNanos.clear();
        }
        KafkaStreams started = new KafkaStreams(
                topology.build(forwarding), settings.streamsConfig(topics.connection(), memory), clients);
        started.setUncaughtExceptionHandler(this::onFailure);
        started.start();
        return started;
    }

    private boolean stop() {
        return streams.close(
                CloseOptions.timeout(DRAIN).withGroupMembershipOperation(GroupMembershipOperation.LEAVE_GROUP));
    }

    private StreamThreadExceptionResponse onFailure(Throwable failure) {
        synchronized (failureNanos) {
            long now = System.nanoTime();
            failureNanos.removeIf(then -> now - then > FAILURE_WINDOW.toNanos());
            failureNanos.add(now);
            if (failureNanos.size() < FAILURES_ALLOWED) {
                LOG.warn("A stream thread failed and is being replaced: {}", LoopThread.describe(failure));
                return StreamThreadExceptionResponse.REPLACE_THREAD;
            }
        }
        giveUp(failure);
        return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
    }

    private void giveUp(Throwable failure) {
        fatal = "ingest has stopped after repeated failures, and this node needs a restart: "
                + LoopThread.describe(failure);
        LOG.error(fatal);
    }
}
