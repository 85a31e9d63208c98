package dev.weft.model.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.WritableByteChannel;

/**
 * Sends a large file to the disk as it is written. Flushed in one burst at the end, a model would fill the disk's queue,
 * and a query that needs a block of RocksDB's would wait behind all of it.
 */
final class IncrementalSyncChannel implements WritableByteChannel {
    private static final long BYTES_PER_FLUSH = 2L << 20;

    private final FileChannel file;
    private long unflushed;

    IncrementalSyncChannel(FileChannel file) {
        this.file = file;
    }

    @Override
    public int write(ByteBuffer bytes) throws IOException {
        int written = file.write(bytes);
        unflushed += written;
        if (unflushed >= BYTES_PER_FLUSH) {
            file.force(false);
            unflushed = 0;
        }
        return written;
    }

    @Override
    public boolean isOpen() {
        return file.isOpen();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
