package dev.weft.model.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** Reads what {@link ArrayOutput} wrote. It believes no length that the remaining bytes could not hold. */
final class ArrayInput {
    private final ReadableByteChannel channel;
    private final ByteBuffer buffer;
    private final CRC32C crc = new CRC32C();
    private final long size;
    private long remaining;

    ArrayInput(ReadableByteChannel channel, long size) {
        this.channel = channel;
        this.size = size;
        remaining = size;
        buffer = ByteBuffer.allocate((int) Math.max(Long.BYTES, Math.min(size, ArrayOutput.BUFFER_BYTES)));
        buffer.order(ByteOrder.LITTLE_ENDIAN).flip();
    }

    long remaining() {
        return remaining;
    }

    long position() {
        return size - remaining;
    }

    void requireRoomInHeap() throws ModelFileException {
        long heap = Runtime.getRuntime().maxMemory();
        if (size > heap) {
            throw new ModelFileException("the model takes " + (size >> 20) + " MiB and the heap has only "
                    + (heap >> 20) + ": raise -Xmx, or train it again");
        }
    }

    /** The bytes still count towards the checksum. */
    void skip(long bytes) throws IOException {
        for (long left = bytes; left > 0; ) {
            fill(1);
            int count = (int) Math.min(left, buffer.remaining());
            consume(count);
            left -= count;
        }
    }

    int integer() throws IOException {
        fill(Integer.BYTES);
        int value = buffer.getInt(buffer.position());
        consume(Integer.BYTES);
        return value;
    }

    byte[] bytes() throws IOException {
        byte[] values = new byte[length(Byte.BYTES)];
        array(values.length, Byte.BYTES, (from, count) -> buffer.get(buffer.position(), values, from, count));
        return values;
    }

    int[] ints() throws IOException {
        int[] values = new int[length(Integer.BYTES)];
        array(
                values.length,
                Integer.BYTES,
                (from, count) -> buffer.asIntBuffer().get(values, from, count));
        return values;
    }

    long[] longs() throws IOException {
        return words(length(Long.BYTES));
    }

    /** So many longs, with no length before them. */
    long[] words(long length) throws IOException {
        if (length * Long.BYTES > remaining) {
            throw cutShort();
        }
        long[] values = new long[Math.toIntExact(length)];
        array(values.length, Long.BYTES, (from, count) -> buffer.asLongBuffer().get(values, from, count));
        return values;
    }

    float[] floats() throws IOException {
        float[] values = new float[length(Float.BYTES)];
        array(
                values.length,
                Float.BYTES,
                (from, count) -> buffer.asFloatBuffer().get(values, from, count));
        return values;
    }

    List<String> texts() throws IOException {
        List<String> values = new ArrayList<>();
        for (int left = length(Integer.BYTES); left > 0; left--) {
            values.add(new String(bytes(), StandardCharsets.UTF_8));
        }
        return values;
    }

    void checksum() throws IOException {
        int expected = (int) crc.getValue();
        if (integer() != expected) {
            throw ModelFileException.damaged("its checksum is wrong");
        }
    }

    void requireEnd() throws ModelFileException {
        if (remaining != 0) {
            throw ModelFileException.damaged("it goes on past its end");
        }
    }

    private int length(int itemBytes) throws IOException {
        int length = integer();
        if (length < 0 || (long) length * itemBytes > remaining) {
            throw cutShort();
        }
        return length;
    }

    /** Copies some of an array's items from the buffer's position, and leaves that where it is. */
    @FunctionalInterface
    private interface Transfer {
        void copy(int from, int count);
    }

    private void array(int length, int itemBytes, Transfer transfer) throws IOException {
        for (int done = 0; done < length; ) {
            fill(itemBytes);
            int count = Math.min(length - done, buffer.remaining() / itemBytes);
            transfer.copy(done, count);
            consume(count * itemBytes);
            done += count;
        }
    }

    private void fill(int bytes) throws IOException {
        if (bytes > remaining) {
            throw cutShort();
        }
        while (buffer.remaining() < bytes) {
            buffer.compact().limit((int) Math.min(buffer.capacity(), remaining));
            if (channel.read(buffer) < 0) {
                throw cutShort();
            }
            buffer.flip();
        }
    }

    private void consume(int bytes) {
        crc.update(buffer.array(), buffer.position(), bytes);
        buffer.position(buffer.position() + bytes);
        remaining -= bytes;
    }

    private static ModelFileException cutShort() {
        return ModelFileException.damaged("it is cut short");
    }
}
