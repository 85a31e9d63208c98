package dev.weft.stream.ingest;

import dev.weft.state.CellHistory;
import dev.weft.state.StateListener;
import dev.weft.state.UserStatus;
import dev.weft.stream.Topic;
import dev.weft.stream.TopicReader;
import dev.weft.stream.Topics;
import dev.weft.stream.store.StoreKey;
import dev.weft.stream.store.StoreKey.Kind;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;

/**
 * Tells a listener of every partition's committed changes. It follows the store's own changelog, so it costs ingest
 * nothing. For one thread at a time.
 */
public final class CellChangelog implements AutoCloseable {
    private final TopicReader reader;
    private final StateListener listener;
    private final long[] offsets;
    private int current;

    /** Starts at {@code from}, which is what {@link #offsets} once gave, or is empty for the beginning. */
    public CellChangelog(Topics topics, List<Long> from, StateListener listener) {
        this.listener = listener;
        List<TopicPartition> partitions = topics.partitionsOf(Topic.CELLS);
        reader = new TopicReader(topics, partitions);
        offsets = new long[partitions.size()];
        for (int partition = 0; partition < Math.min(from.size(), offsets.length); partition++) {
            offsets[partition] = from.get(partition);
            reader.seek(partitions.get(partition), offsets[partition]);
        }
    }

    /** Passes on what comes within {@code wait}, and says whether anything did. */
    public boolean poll(Duration wait) {
        ConsumerRecords<byte[], byte[]> records = reader.poll(wait);
        records.forEach(this::take);
        return !records.isEmpty();
    }

    /** Passes on at least everything that any node has counted so far. */
    public void catchUp() {
        reader.catchUp(this::take);
    }

    /** For each partition, the offset after the last record that was passed on. */
    public List<Long> offsets() {
        return Arrays.stream(offsets).boxed().toList();
    }

    /** The partition of the record that the listener is being told of. */
    public int partition() {
        return current;
    }

    /** That record's offset. */
    public long offset() {
        return offsets[current];
    }

    @Override
    public void close() {
        reader.close();
    }

    /** Tells the listener what one record of the changelog says, if that is about an entry or a status. */
    public static void decode(ConsumerRecord<byte[], byte[]> record, int partitions, StateListener listener) {
        byte[] stored = record.key();
        if (stored[0] == StoreKey.PAIR && StoreKey.kindOf(stored) != Kind.QUIET) {
            StoreKey key = StoreKey.of(stored);
            listener.onEntry(
                    key.kind().entryKind(), key.user(), key.other(), key.relation(), CellHistory.of(record.value()));
        } else if (stored[0] == StoreKey.STATUS) {
            // Every partition logs every status, and only the home's are sure to come in order.
            String user = StoreKey.subject(stored);
            if (StoreKey.home(user, partitions) == record.partition()) {
                listener.onStatus(user, UserStatus.of(record.value()));
            }
        }
    }

    private void take(ConsumerRecord<byte[], byte[]> record) {
        current = record.partition();
        offsets[current] = record.offset();
        decode(record, offsets.length, listener);
        offsets[current]++;
    }
}
