package dev.weft.stream.ingest;

import dev.weft.event.Cell;
import dev.weft.stream.Topic;
import dev.weft.stream.TopicReader;
import dev.weft.stream.Topics;
import dev.weft.stream.ingest.Key.Kind;
import dev.weft.train.CellTable;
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
        if (stored[0] == Key.PAIR && Key.kindOf(stored) == Kind.CELL) {
            Key key = Key.of(stored);
            table.put(
                    key.user(),
                    key.other(),
                    key.relation(),
                    History.of(record.value()).cell());
        } else if (stored[0] == Key.STANDING) {
            String user = Key.subject(stored);
            long erasedAt = Standing.of(record.value()).erasedAt();
            if (erasedAt != Cell.NEVER && Key.home(user, partitions) == record.partition()) {
                table.erase(user, erasedAt);
            }
        }
    }
}
