package dev.weft.stream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/**
 * Where a record of the events topic stood, and what went missing just before it. Only the consumer can know, so it puts
 * this in a header of the first record of each batch, and takes that header from any that came with one.
 *
 * @param lost how many offsets before this one expired unread
 * @param truncated whether Kafka has dropped the end of this partition, so that offsets are used a second time
 */
public record EventOrigin(String topicId, int partition, long offset, long lost, boolean truncated) {
    public static final String HEADER = "weft.origin";

    private static final int ID_AT = Integer.BYTES + 2 * Long.BYTES + 1;

    static EventOrigin of(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        String topicId = new String(bytes, ID_AT, bytes.length - ID_AT, UTF_8);
        return new EventOrigin(topicId, in.getInt(), in.getLong(), in.getLong(), in.get() != 0);
    }

    public byte[] bytes() {
        byte[] id = topicId.getBytes(UTF_8);
        return ByteBuffer.allocate(ID_AT + id.length)
                .putInt(partition)
                .putLong(offset)
                .putLong(lost)
                .put((byte) (truncated ? 1 : 0))
                .put(id)
                .array();
    }
}
