package dev.weft.app.node;

import dev.weft.app.node.ActiveModel.Serving;
import dev.weft.rank.query.CellChange;
import dev.weft.state.EntryKind;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.LoopThread;
import dev.weft.stream.Topic;
import dev.weft.stream.TopicReader;
import dev.weft.stream.Topics;
import dev.weft.stream.control.ModelAnnouncement;
import dev.weft.stream.ingest.CellChangelog;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/**
 * Keeps the active model's lists fresh between retrains. It follows the cells' changelog from where that model was cut,
 * and has the model take in what changed, on a thread that rests nine times as long as it works.
 */
final class LinkFollower implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration LONGEST_READ = Duration.ofMillis(200);
    private static final Duration SHORTEST_REST = Duration.ofMillis(150);
    private static final int REST_PER_WORK = 9;

    /** Event ids and commit markers take up offsets too. */
    private static final int OFFSETS_PER_CHANGE = 3;

    private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    private final Topics topics;
    private final List<TopicPartition> partitions;
    private final ActiveModel active;
    private final RecentChanges recent;
    private final TopicReader reader;
    private final LoopThread thread;

    /** The file of the model that is being followed. */
    private String followed = "";

    /** The offsets from which changes are kept. Empty until there is a model. */
    private List<Long> from = List.of();

    private boolean changed;

    LinkFollower(Topics topics, ActiveModel active, RecentChanges recent) {
        this.topics = topics;
        this.active = active;
        this.recent = recent;
        partitions = topics.partitionsOf(Topic.CELLS);
        reader = new TopicReader(topics, partitions);
        thread = LoopThread.start("links", this::followThenRest, reader::close);
    }

    @Override
    public void close() {
        thread.close();
    }

    private void followThenRest() throws InterruptedException {
        long before = threads.getCurrentThreadCpuTime();
        follow();
        TimeUnit.NANOSECONDS.sleep(
                Math.max(SHORTEST_REST.toNanos(), REST_PER_WORK * (threads.getCurrentThreadCpuTime() - before)));
    }

    private void follow() {
        Serving serving = active.now();
        if (serving.loaded() == null) {
            return;
        }
        ModelAnnouncement model = serving.loaded().announcement();
        if (!model.file().equals(followed)) {
            startFrom(model.cut() == null ? ends() : model.cut().offsets());
            followed = model.file();
            changed = true;
        }
        boolean drained = read();
        if (changed) {
            changed = !active.refresh(serving, recent.since(from));
        }
        if (!drained) {
            skipWhatWouldNotBeKept();
        }
    }

    /** A newer model needs only some of what has been read. An older one needs more. */
    private void startFrom(List<Long> offsets) {
        if (!from.isEmpty() && IntStream.range(0, from.size()).allMatch(at -> offsets.get(at) >= from.get(at))) {
            recent.dropBefore(offsets);
            reader.positions().forEach((partition, position) -> {
                if (position < offsets.get(partition.partition())) {
                    reader.seek(partition, offsets.get(partition.partition()));
                }
            });
        } else {
            recent.clear();
            partitions.forEach(partition -> reader.seek(partition, offsets.get(partition.partition())));
        }
        from = offsets;
    }

    /** Says whether it came to the end of what there was. */
    private boolean read() {
        long deadline = System.nanoTime() + LONGEST_READ.toNanos();
        for (var records = reader.poll(POLL); !records.isEmpty(); records = reader.poll(Duration.ofMillis(10))) {
            records.forEach(record ->
                    CellChangelog.decode(record, partitions.size(), (kind, source, target, relation, history) -> {
                        if (kind == EntryKind.CELL) {
                            recent.put(
                                    record.partition(),
                                    record.offset(),
                                    new CellChange(source, target, relation, history.cell()));
                            changed = true;
                        }
                    }));
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
        }
        return true;
    }

    /** What was read before a gap is dropped, since a later state of the same cell may lie in the gap. */
    private void skipWhatWouldNotBeKept() {
        List<Long> ends = ends();
        Map<TopicPartition, Long> positions = reader.positions();
        List<Long> next = new ArrayList<>(from);
        positions.forEach((partition, position) -> {
            long worthReading = ends.get(partition.partition()) - (long) OFFSETS_PER_CHANGE * recent.limit();
            if (position < worthReading) {
                next.set(partition.partition(), worthReading);
                reader.seek(partition, worthReading);
            }
        });
        recent.dropBefore(next);
        from = next;
    }

    private List<Long> ends() {
        Map<TopicPartition, Long> ends =
                topics.ends(partitions, IsolationLevel.READ_COMMITTED, KafkaConnection.PATIENCE);
        return partitions.stream().map(ends::get).toList();
    }
}
