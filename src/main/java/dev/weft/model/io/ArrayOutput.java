package dev.weft.model.io;

import dev.weft.model.array.PackedArray;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.WritableByteChannel;
import java.util.zip.CRC32C;

/** Writes arrays to a channel through one small buffer, keeping a checksum. {@link ArrayInput} reads them. */
final class ArrayOutput {
    static final int BUFFER_BYTES = 1 << 18;

    private final WritableByteChannel channel;
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    private final CRC32C crc = new CRC32C();
    private long flushed;

    ArrayOutput(WritableByteChannel channel) {
        this.channel = channel;
    }

    void integer(int value) throws IOException {
        if (buffer.remaining() < Integer.BYTES) {
            flush();
        }
        buffer.putInt(value);
    }

    /** Their length, then the bytes. */
    void bytes(byte[] values) throws IOException {
        integer(values.length);
        for (int done = 0; done < values.length; ) {
            if (!buffer.hasRemaining()) {
                flush();
            }
            int count = Math.min(values.length - done, buffer.remaining());
            buffer.put(values, done, count);
            done += count;
        }
    }

    void alignToWord() throws IOException {
        flush();
        buffer.put(new byte[(int) -flushed & (Long.BYTES - 1)]);
    }

    void words(PackedArray array, long count) throws IOException {
        for (long word = 0; word < count; word++) {
            if (buffer.remaining() < Long.BYTES) {
                flush();
            }
            buffer.putLong(array.word(word));
        }
    }

    /** Writes the checksum of all that came before, and sends everything on to the channel. */
    void checksum() throws IOException {
        flush();
        integer((int) crc.getValue());
        flush();
    }

    private void flush() throws IOException {
        crc.update(buffer.array(), 0, buffer.position());
        flushed += buffer.position();
        buffer.flip();
        while (buffer.hasRemaining()) {
            channel.write(buffer);
        }
        buffer.clear();
    }
}
