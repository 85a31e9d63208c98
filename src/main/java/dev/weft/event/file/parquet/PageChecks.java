package dev.weft.event.file.parquet;

import static dev.weft.event.file.parquet.ParquetFile.require;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.values.delta.DeltaBinaryPackingValuesReader;

/** The library's decoders allocate whatever a run's header asks for. These checks go through the headers first. */
final class PageChecks {
    /** Writers pad a page's last run, and size their delta blocks, to less than this many values. */
    private static final int MAX_BLOCK = 1 << 16;

    private PageChecks() {}

    /** Runs of repeated and of bit-packed numbers, which must add up to about {@code count}. */
    static void checkRuns(ByteBuffer runs, int bitWidth, int count) throws IOException {
        require(bitWidth >= 0 && bitWidth <= Integer.SIZE, "a page's bit width is out of range");
        ByteBufferInputStream in = ByteBufferInputStream.wrap(runs.duplicate());
        for (long values = 0; values < count && in.available() > 0; ) {
            int header = BytesUtils.readUnsignedVarInt(in);
            long length = Integer.toUnsignedLong(header) / 2;
            boolean packed = (header & 1) == 1;
            require(length > 0 && (!packed || 8 * length <= (long) count + MAX_BLOCK), "a run is longer than its page");
            values += packed ? 8 * length : length;
            in.skipFully(Math.min(in.available(), packed ? length * bitWidth : (bitWidth + 7) / 8));
        }
    }

    /** The header of delta-packed numbers. Returns how many there are. */
    static int checkDeltas(ByteBuffer deltas, int count) throws IOException {
        ByteBufferInputStream in = ByteBufferInputStream.wrap(deltas.duplicate());
        int block = BytesUtils.readUnsignedVarInt(in);
        int miniBlocks = BytesUtils.readUnsignedVarInt(in);
        int total = BytesUtils.readUnsignedVarInt(in);
        require(
                block <= MAX_BLOCK && miniBlocks > 0 && miniBlocks <= block / 8 && total >= 0 && total <= count,
                "a delta block is longer than its page");
        return total;
    }

    /** Texts stored as the length shared with the one before, and the rest. Returns the bytes shared in all. */
    static long checkPrefixes(ByteBuffer page, int count) throws IOException {
        int total = checkDeltas(page, count);
        ByteBufferInputStream in = ByteBufferInputStream.wrap(page.duplicate());
        DeltaBinaryPackingValuesReader prefixes = new DeltaBinaryPackingValuesReader();
        prefixes.initFromPage(count, in);
        checkDeltas(in.slice(in.available()), count);
        long shared = 0;
        for (int at = 0; at < total; at++) {
            int prefix = prefixes.readInteger();
            require(prefix >= 0 && prefix <= page.remaining(), "a text is longer than its page");
            shared += prefix;
        }
        return shared;
    }
}
