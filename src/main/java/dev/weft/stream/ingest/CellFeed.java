package dev.weft.stream.ingest;

import dev.weft.state.Cell;
import dev.weft.state.CellHistory;
import dev.weft.state.UserStatus;
import dev.weft.stream.Topic;
import dev.weft.stream.TopicReader;
import dev.weft.stream.Topics;
import dev.weft.stream.store.StoreKey;
import dev.weft.stream.store.StoreKey.Kind;
import dev.weft.train.data.CellTable;
import java.time.Duration;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;

/**
 * Keeps the trainer's table up to date with every partition's committed cells. It follows the store's own changelog, so
 * feeding the trainer costs ingest nothing. For one thread at a time.
 */
public final class CellFeed implements AutoCloseable {
    private final CellTable table = new CellTable();
    private final int partitions;
    private final TopicReader reader;

    public CellFeed(Topics topics) {
        partitions = topics.partitions();
        reader = new TopicReader(topics, topics.partitionsOf(Topic.CELLS));
    }

    public CellTable table() {
        return table;
    }

    /** Takes in what comes within {@code wait}, and says whether anything did. */
    public boolean poll(Duration wait) {
        ConsumerRecords<byte[], byte[]> records = reader.poll(wait);
        records.forEach(this::apply);
        return !records.isEmpty();
    }

    /** Takes in at least everything that any node has counted so far. */
    public void catchUp() {
        reader.catchUp(this::apply);
    }

    @Override
    public void close() {
        reader.close();
    }

    private void apply(ConsumerRecord<byte[], byte[]> record) {
        byte[] stored = record.key();
        if (stored[0] == StoreKey.PAIR && StoreKey.kindOf(stored) == Kind.CELL) {
            StoreKey key = StoreKey.of(stored);
            table.put(
                    key.user(),
                    key.other(),
                    key.relation(),
                    CellHistory.of(record.value()).cell());
        } else if (stored[0] == StoreKey.STANDING) {
            String user = StoreKey.subject(stored);
            long erasedAt = UserStatus.of(record.value()).erasedAt();
            if (erasedAt != Cell.NEVER && StoreKey.home(user, partitions) == record.partition()) {
                table.erase(user, erasedAt);
            }
        }
    }
}
