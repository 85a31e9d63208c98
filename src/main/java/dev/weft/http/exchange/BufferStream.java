package dev.weft.http.exchange;

import io.vertx.core.buffer.Buffer;
import java.io.InputStream;

/** Reads a buffer in place. Vert.x offers only a copy, which would double what a large body holds. */
final class BufferStream extends InputStream {
    private final Buffer buffer;
    private int position;

    BufferStream(Buffer buffer) {
        this.buffer = buffer;
    }

    @Override
    public int read() {
        return available() == 0 ? -1 : buffer.getUnsignedByte(position++);
    }

    @Override
    public int read(byte[] into, int offset, int most) {
        int length = Math.min(most, available());
        if (length == 0) {
            return most == 0 ? 0 : -1;
        }
        buffer.getBytes(position, position + length, into, offset);
        position += length;
        return length;
    }

    @Override
    public int available() {
        return buffer.length() - position;
    }
}
