package dev.weft.stream.ingest;

import dev.weft.state.LiveState;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.LoopThread;
import dev.weft.stream.Topic;
import dev.weft.stream.Topics;
import dev.weft.stream.store.PartitionTotals;
import dev.weft.stream.store.StoreKey;
import dev.weft.stream.store.StoreMemory;
import dev.weft.stream.topology.IngestTopology;
import dev.weft.stream.topology.OpenPartitions;
import dev.weft.stream.topology.PartitionReader;
import dev.weft.stream.topology.UnavailableException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.CloseOptions.GroupMembershipOperation;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's part in ingest: it runs the topology, and says who holds which user. Safe to use from any thread. */
public final class IngestService implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(IngestService.class);
    private static final Duration DRAIN = Duration.ofSeconds(15);

    /** A thread that fails this often in {@link #FAILURE_WINDOW} has met something that a new thread will meet too. */
    private static final int FAILURES_ALLOWED = 5;

    private static final Duration FAILURE_WINDOW = Duration.ofMinutes(2);

    private final Topics topics;
    private final InetSocketAddress address;
    private final OpenPartitions open = new OpenPartitions();
    private final Deque<Long> failureNanos = new ArrayDeque<>();
    private final StoreMemory memory;
    private final ClusterCounters census;
    private final ReadinessMonitor watch;
    private final KafkaStreams streams;
    private final List<LoopThread> watchers;
    private volatile @Nullable String fatal;

    /** Joins the group. The stores open and catch up in the background. */
    public IngestService(Topics topics, IngestSettings settings) {
        this.topics = topics;
        address = settings.address();
        memory = new StoreMemory(settings.memoryBytes(), settings.folder());
        census = new ClusterCounters(topics);
        watch = new ReadinessMonitor(topics, census, settings, open.readers());
        var topology = new IngestTopology(
                topics.connection().prefix(),
                topics.partitions(),
                topics::idOf,
                settings.rules(),
                census::relations,
                open);
        streams = new KafkaStreams(topology.build(), settings.streamsConfig(topics.connection(), memory));
        streams.setUncaughtExceptionHandler(this::onFailure);
        streams.start();
        var folders = new TaskFolderToucher(
                streams, settings.folder().resolve(topics.connection().prefix()));
        watchers = List.of(repeat("lease", watch::renewLease), repeat("census", () -> {
            watch.admit();
            if (isReady()) {
                folders.touch();
            }
        }));
    }

    /** Every partition's counts, read from Kafka with no node running. */
    public static List<PartitionTotals> totalsOf(Topics topics) {
        try (ClusterCounters once = new ClusterCounters(topics)) {
            return once.take(KafkaConnection.PATIENCE).totals();
        }
    }

    /** What queries read. It answers only for the users that {@link #ownerOf} places here. */
    public LiveState live() {
        return new StoreLiveState(this, open);
    }

    /** The partition of a user who is held here. */
    public PartitionReader shardOf(String user) {
        PartitionReader reader = serving().get(StoreKey.home(user, topics.partitions()));
        if (reader == null) {
            throw UnavailableException.moving();
        }
        return reader;
    }

    /** The node that holds this user, or nothing if this one does or should. */
    public Optional<InetSocketAddress> ownerOf(String user) {
        int partition = StoreKey.home(user, topics.partitions());
        if (open.readers().containsKey(partition)) {
            return Optional.empty();
        }
        TopicPartition events = new TopicPartition(topics.connection().name(Topic.EVENTS), partition);
        return members().stream()
                .filter(member -> member.topicPartitions().contains(events))
                .map(IngestService::addressOf)
                .filter(owner -> !owner.equals(address))
                .findAny();
    }

    /** The other nodes, as of the last rebalance. */
    public List<InetSocketAddress> peers() {
        return members().stream()
                .map(IngestService::addressOf)
                .filter(peer -> !peer.equals(address))
                .distinct()
                .toList();
    }

    /** The first users on this node whose ids start with {@code prefix}. */
    public List<String> users(String prefix, int limit) {
        return serving().values().stream()
                .flatMap(shard -> shard.users(prefix, limit).stream())
                .sorted()
                .limit(limit)
                .toList();
    }

    /** Every partition's counts as they are now, or as they last were if Kafka does not answer. */
    public List<PartitionTotals> totals() {
        return count().totals();
    }

    /** Whether the cluster has applied all that it was sent. */
    public boolean isAtRest() {
        return count().backlog().isEmpty();
    }

    /** The relations that have cells, as of at most a second ago. */
    public Set<String> relations() {
        return census.relations();
    }

    public long memoryBytes() {
        return memory.used();
    }

    /** False once only a restart will help. */
    public boolean isLive() {
        return fatal == null;
    }

    /** Whether every partition that this node has been given can be read. */
    public boolean isReady() {
        Map<Integer, PartitionReader> serving = watch.serving();
        Collection<StreamsMetadata> members = members();
        return watch.holdsLease()
                && !members.isEmpty()
                && members.stream()
                        .filter(member -> addressOf(member).equals(address))
                        .flatMap(member -> member.topicPartitions().stream())
                        .allMatch(held -> serving.containsKey(held.partition()));
    }

    /** Fails at once when Kafka has been away for seconds, which spares a writer the wait for its own timeout. */
    public void requireBroker() {
        String problem = watch.brokerProblem();
        if (problem != null && !watch.holdsLease()) {
            throw new UnavailableException(problem);
        }
    }

    /** A sentence for each thing that is wrong. */
    public List<String> problems() {
        List<String> problems = new ArrayList<>();
        Optional.ofNullable(fatal).ifPresent(problems::add);
        Optional.ofNullable(watch.brokerProblem()).ifPresent(problems::add);
        if (problems.isEmpty() && !isReady()) {
            problems.add("this node is joining its group or restoring its stores");
        }
        return problems;
    }

    /** Commits what is applied, and hands this node's partitions to the others at once. */
    @Override
    public void close() {
        watchers.forEach(LoopThread::close);
        boolean stopped = streams.close(
                CloseOptions.timeout(DRAIN).withGroupMembershipOperation(GroupMembershipOperation.LEAVE_GROUP));
        census.close();
        if (stopped) {
            memory.close();
        }
    }

    /** The user's partition if it is here, and otherwise any that is. */
    PartitionReader nearest(String user) {
        Map<Integer, PartitionReader> serving = serving();
        PartitionReader own = serving.get(StoreKey.home(user, topics.partitions()));
        return own != null ? own : serving.values().stream().findAny().orElseThrow(UnavailableException::moving);
    }

    private Map<Integer, PartitionReader> serving() {
        if (!watch.holdsLease()) {
            throw new UnavailableException("this node is out of touch with Kafka, so its stores may be stale");
        }
        return watch.serving();
    }

    /** An old count is given only while {@link #problems} says why. */
    private ClusterCounters.Count count() {
        ClusterCounters.Count latest = census.latest();
        return latest != null && watch.brokerProblem() != null ? latest : census.take(ReadinessMonitor.PATIENCE);
    }

    private LoopThread repeat(String name, Runnable check) {
        return LoopThread.start(name, () -> {
            check.run();
            Thread.sleep(ReadinessMonitor.INTERVAL.dividedBy(isReady() ? 1 : 5).toMillis());
        });
    }

    private Collection<StreamsMetadata> members() {
        try {
            return streams.metadataForAllStreamsClients();
        } catch (IllegalStateException stopped) {
            return List.of();
        }
    }

    private static InetSocketAddress addressOf(StreamsMetadata member) {
        return InetSocketAddress.createUnresolved(member.host(), member.port());
    }

    private synchronized StreamThreadExceptionResponse onFailure(Throwable failure) {
        long now = System.nanoTime();
        failureNanos.removeIf(then -> now - then > FAILURE_WINDOW.toNanos());
        failureNanos.add(now);
        if (failureNanos.size() < FAILURES_ALLOWED) {
            LOG.warn("A stream thread failed and is being replaced: {}", LoopThread.describe(failure));
            return StreamThreadExceptionResponse.REPLACE_THREAD;
        }
        fatal = "ingest has stopped after repeated failures, and this node needs a restart: "
                + LoopThread.describe(failure);
        LOG.error(fatal);
        return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
    }
}
