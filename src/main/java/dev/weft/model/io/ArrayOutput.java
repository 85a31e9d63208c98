package dev.weft.model.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.WritableByteChannel;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.CRC32C;

/** Writes arrays to a channel through one small buffer, keeping a checksum. {@link ArrayInput} reads them. */
final class ArrayOutput {
    static final int BUFFER_BYTES = 1 << 18;

    private final WritableByteChannel channel;
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    private final CRC32C crc = new CRC32C();

    /** Copies some of an array's items to or from the buffer's position, and leaves that where it is. */
    @FunctionalInterface
    interface Transfer {
        void copy(int from, int count);
    }

    ArrayOutput(WritableByteChannel channel) {
        this.channel = channel;
    }

    void integer(int value) throws IOException {
        if (buffer.remaining() < Integer.BYTES) {
            flush();
        }
        buffer.putInt(value);
    }

    void bytes(byte[] values) throws IOException {
        array(values.length, Byte.BYTES, (from, count) -> buffer.put(buffer.position(), values, from, count));
    }

    void ints(int[] values) throws IOException {
        array(
                values.length,
                Integer.BYTES,
                (from, count) -> buffer.asIntBuffer().put(values, from, count));
    }

    void longs(long[] values) throws IOException {
        array(values.length, Long.BYTES, (from, count) -> buffer.asLongBuffer().put(values, from, count));
    }

    void floats(float[] values) throws IOException {
        array(
                values.length,
                Float.BYTES,
                (from, count) -> buffer.asFloatBuffer().put(values, from, count));
    }

    void texts(List<String> values) throws IOException {
        integer(values.size());
        for (String value : values) {
            bytes(value.getBytes(StandardCharsets.UTF_8));
        }
    }

    /** Writes the checksum of all that came before, and sends everything on to the channel. */
    void checksum() throws IOException {
        flush();
        integer((int) crc.getValue());
        flush();
    }

    private void array(int length, int itemBytes, Transfer transfer) throws IOException {
        integer(length);
        for (int done = 0; done < length; ) {
            if (buffer.remaining() < itemBytes) {
                flush();
            }
            int count = Math.min(length - done, buffer.remaining() / itemBytes);
            transfer.copy(done, count);
            buffer.position(buffer.position() + count * itemBytes);
            done += count;
        }
    }

    private void flush() throws IOException {
        crc.update(buffer.array(), 0, buffer.position());
        buffer.flip();
        while (buffer.hasRemaining()) {
            channel.write(buffer);
        }
        buffer.clear();
    }
}
