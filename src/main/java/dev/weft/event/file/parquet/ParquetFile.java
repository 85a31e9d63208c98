package dev.weft.event.file.parquet;

import dev.weft.event.file.text.Decompressor;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.MemoryAllowance;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.xerial.snappy.Snappy;
import shaded.parquet.org.apache.thrift.TBase;
import shaded.parquet.org.apache.thrift.TException;
import shaded.parquet.org.apache.thrift.protocol.TCompactProtocol;
import shaded.parquet.org.apache.thrift.transport.TIOStreamTransport;

/** The footer and the pages of a Parquet file. Every size that the file claims is checked before it is allocated. */
final class ParquetFile {
    /** The footer's length, then the mark. */
    private static final int TAIL_BYTES = 8;

    /** Parsed, a footer takes up to about this many times its bytes. */
    private static final int FOOTER_EXPANSION = 16;

    private static final int HEADER_BUFFER_BYTES = 256;

    private final FileChannel channel;
    private final long size;
    private final Decompressor.Limit limit;

    /**
     * @param stored the page's bytes, still compressed
     * @param end where the next page starts
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
    record Page(PageHeader header, byte[] stored, long end) {}

    ParquetFile(FileChannel channel, long maxBytes) throws IOException {
        this.channel = channel;
        this.size = channel.size();
        this.limit = new Decompressor.Limit(() -> size, maxBytes);
    }

    FileMetaData footer() throws IOException {
        byte[] tail = read(size - TAIL_BYTES, TAIL_BYTES);
        require(new String(tail, 4, 4, StandardCharsets.ISO_8859_1).equals("PAR1"), "it does not end as Parquet does");
        int length = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt();
        byte[] bytes = read(size - TAIL_BYTES - length, length);
        requireRoom((long) FOOTER_EXPANSION * length);
        FileMetaData footer = parse(new FileMetaData(), new ByteArrayInputStream(bytes), length);
        if (footer.isSetEncryption_algorithm()) {
            throw new InputException("this Parquet file has encrypted columns. Export it without encryption.");
        }
        return footer;
    }

    Page page(long position) throws IOException {
        require(position > 0 && position < size, "a page lies outside the file");
        BoundedInputStream in = BoundedInputStream.builder()
                .setInputStream(new BufferedInputStream(
                        Channels.newInputStream(channel.position(position)), HEADER_BUFFER_BYTES))
                .get();
        PageHeader header =
                parse(new PageHeader(), in, Math.min(size - position, MemoryAllowance.BYTES / FOOTER_EXPANSION));
        long start = position + in.getCount();
        byte[] stored = read(start, header.getCompressed_page_size());
        // Chunks may claim to overlap, so what is read counts even if it is never unpacked.
        reserve(in.getCount() + Math.max(stored.length, header.getUncompressed_page_size()));
        if (header.isSetCrc()) {
            CRC32 crc = new CRC32();
            crc.update(stored);
            require((int) crc.getValue() == header.getCrc(), "a page fails its checksum");
        }
        return new Page(header, stored, start + stored.length);
    }

    /** Unpacks a page's bytes from {@code offset} on. */
    static byte[] unpack(Page page, int offset, CompressionCodec codec) throws IOException {
        byte[] stored = page.stored();
        int length = page.header().getUncompressed_page_size() - offset;
        require(offset >= 0 && offset <= stored.length && length >= 0, "a page's sizes disagree");
        byte[] plain = new byte[length];
        if (length > 0 && codec == CompressionCodec.SNAPPY) {
            // The native code writes as many bytes as the data says it has.
            require(
                    Snappy.uncompressedLength(stored, offset, stored.length - offset) == length,
                    "a page's sizes disagree");
            Snappy.uncompress(stored, offset, stored.length - offset, plain, 0);
        } else if (length > 0) {
            try (InputStream in = unpacking(new ByteArrayInputStream(stored, offset, stored.length - offset), codec)) {
                IOUtils.readFully(in, plain);
                // Reading to the end is what makes a codec check its sum.
                require(in.read() < 0, "a page's sizes disagree");
            }
        }
        return plain;
    }

    private static InputStream unpacking(InputStream packed, CompressionCodec codec) throws IOException {
        return switch (codec) {
            case UNCOMPRESSED -> packed;
            case GZIP -> new GZIPInputStream(packed, 1 << 13);
            case ZSTD -> new ZstdCompressorInputStream(packed);
            case LZ4_RAW -> new BlockLZ4CompressorInputStream(packed);
            default ->
                throw new InputException(
                        "this Parquet file is compressed with " + codec + ". Export it with Snappy, gzip or zstd.");
        };
    }

    /** Counts memory that is about to be allocated for unpacked data. */
    void reserve(long bytes) {
        require(bytes >= 0, "a size is negative");
        limit.add(bytes);
        requireRoom(bytes);
    }

    private byte[] read(long position, int length) throws IOException {
        require(position >= 0 && length >= 0 && position + length <= size, "a part of it lies outside the file");
        requireRoom(length);
        ByteBuffer bytes = ByteBuffer.allocate(length);
        IOUtils.readFully(channel.position(position), bytes);
        return bytes.array();
    }

    /** No string or list can have more elements than there are bytes left. */
    private static <T extends TBase<?, ?>> T parse(T struct, InputStream in, long bytes) {
        try {
            struct.read(new TCompactProtocol(new TIOStreamTransport(in), bytes, bytes));
            return struct;
        } catch (TException broken) {
            throw damaged("its index cannot be parsed", broken);
        }
    }

    private static void requireRoom(long bytes) {
        if (bytes > Math.min(MemoryAllowance.BYTES, Integer.MAX_VALUE - 8)) {
            throw new InputException("a page or the footer of this Parquet file does not fit in memory. Export it in"
                    + " smaller row groups, or give Java a larger heap with -Xmx.");
        }
    }

    static void require(boolean sound, String otherwise) {
        if (!sound) {
            throw damaged(otherwise, new IOException(otherwise));
        }
    }

    static InputException damaged(String how, Exception cause) {
        return cause instanceof InputException refusal
                ? refusal
                : new InputException(
                        "the Parquet file is damaged or cut short: " + how + ". Fetch or export it again.", cause);
    }
}
