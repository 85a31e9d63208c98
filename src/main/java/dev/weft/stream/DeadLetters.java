package dev.weft.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;

/** The records that were not events. Each keeps its bytes as the value, with the reason and its origin in headers. */
public final class DeadLetters {
    private static final String REASON = "weft.reason";
    private static final String PARTITION = "weft.partition";
    private static final String OFFSET = "weft.offset";

    /** How much of each record a listing shows. */
    private static final int SHOWN_BYTES = 4_096;

    /** Commit markers and aborted records take up offsets too. */
    private static final int OFFSETS_PER_LETTER = 4;

    /**
     * One dead letter.
     *
     * @param partition where it stood in the events topic, with {@code offset}
     * @param record the start of its bytes, read as UTF-8
     */
    public record Letter(Instant time, int partition, long offset, String reason, String record) {}

    private DeadLetters() {}

    public static Headers headers(String reason, int partition, long offset) {
        return new RecordHeaders()
                .add(REASON, reason.getBytes(UTF_8))
                .add(PARTITION, Integer.toString(partition).getBytes(UTF_8))
                .add(OFFSET, Long.toString(offset).getBytes(UTF_8));
    }

    /** Up to {@code limit} letters, the newest first. */
    public static List<Letter> newest(Topics topics, int limit) {
        List<TopicPartition> partitions = topics.partitionsOf(Topic.DEAD_LETTERS);
        Map<TopicPartition, Long> ends =
                topics.ends(partitions, IsolationLevel.READ_COMMITTED, KafkaConnection.PATIENCE);
        Deque<Letter> letters = new ArrayDeque<>();
        try (TopicReader reader = new TopicReader(topics, partitions)) {
            ends.forEach((partition, end) ->
                    reader.seek(partition, Math.max(0, end - (long) limit * OFFSETS_PER_LETTER)));
            reader.readTo(ends, KafkaConnection.PATIENCE, record -> letters.addFirst(letter(record)));
        }
        return letters.stream().limit(limit).toList();
    }

    private static Letter letter(ConsumerRecord<byte[], byte[]> record) {
        byte[] bytes = record.value() == null ? new byte[0] : record.value();
        return new Letter(
                Instant.ofEpochMilli(record.timestamp()),
                Integer.parseInt(header(record, PARTITION, "-1")),
                Long.parseLong(header(record, OFFSET, "-1")),
                header(record, REASON, "unknown"),
                new String(bytes, 0, Math.min(bytes.length, SHOWN_BYTES), UTF_8));
    }

    private static String header(ConsumerRecord<byte[], byte[]> record, String name, String otherwise) {
        Header header = record.headers().lastHeader(name);
        return header == null ? otherwise : new String(header.value(), UTF_8);
    }
}
