package dev.weft.event.file.parquet;

import static dev.weft.event.file.parquet.ParquetFile.require;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageType;
import org.jspecify.annotations.Nullable;

/** One column's values in one row group, as text, a page at a time. */
final class ChunkReader {
    /** What a value costs to decode, however few bits it is stored in. */
    private static final int BYTES_PER_VALUE = 4;

    /** A dictionary's entry is kept as a string. */
    private static final int BYTES_PER_ENTRY = 16;

    private interface Cells {
        String next() throws IOException;
    }

    private final ParquetFile file;
    private final ParquetColumn column;
    private final ValueText text;
    private final CompressionCodec codec;
    private long position;
    private String[] dictionary = {};
    private @Nullable RunLengthBitPackingHybridDecoder levels;
    private Cells cells = () -> "";
    private int left;

    ChunkReader(ParquetFile file, ParquetColumn column, ValueText text, ColumnMetaData chunk) {
        require(chunk.getType() == column.element().getType(), "a column's types disagree");
        this.file = file;
        this.column = column;
        this.text = text;
        this.codec = chunk.getCodec();
        long dictionaryAt = chunk.getDictionary_page_offset();
        this.position = dictionaryAt > 0 && dictionaryAt < chunk.getData_page_offset()
                ? dictionaryAt
                : chunk.getData_page_offset();
    }

    /** The next value, or an empty text for null. */
    String next() throws IOException {
        while (left == 0) {
            readPage();
        }
        left--;
        return levels == null || levels.readInt() == column.definedLevel() ? cells.next() : "";
    }

    private void readPage() throws IOException {
        ParquetFile.Page page = file.page(position);
        position = page.end();
        PageType type = page.header().getType();
        if (type == PageType.DICTIONARY_PAGE) {
            int size = page.header().getDictionary_page_header().getNum_values();
            file.reserve((long) BYTES_PER_ENTRY * size);
            ValuesReader entries = reader(Encoding.PLAIN, ByteBuffer.wrap(ParquetFile.unpack(page, 0, codec)), size);
            dictionary = new String[size];
            for (int at = 0; at < size; at++) {
                dictionary[at] = text.next(entries);
            }
        } else if (type == PageType.DATA_PAGE) {
            DataPageHeader header = page.header().getData_page_header();
            ByteBuffer data =
                    ByteBuffer.wrap(ParquetFile.unpack(page, 0, codec)).order(ByteOrder.LITTLE_ENDIAN);
            int length = 0;
            if (column.definedLevel() > 0) {
                require(
                        header.getDefinition_level_encoding().name().equals("RLE"),
                        "its nulls have an obsolete encoding");
                length = data.getInt();
            }
            ByteBuffer definitions = data.slice(data.position(), length);
            data.position(data.position() + length);
            begin(
                    header.getNum_values(),
                    definitions,
                    Encoding.valueOf(header.getEncoding().name()),
                    data.slice());
        } else if (type == PageType.DATA_PAGE_V2) {
            DataPageHeaderV2 header = page.header().getData_page_header_v2();
            int start = header.getRepetition_levels_byte_length();
            int length = header.getDefinition_levels_byte_length();
            byte[] data = ParquetFile.unpack(
                    page, start + length, header.isIs_compressed() ? codec : CompressionCodec.UNCOMPRESSED);
            ByteBuffer definitions = ByteBuffer.wrap(page.stored()).slice(start, length);
            begin(
                    header.getNum_values(),
                    definitions,
                    Encoding.valueOf(header.getEncoding().name()),
                    ByteBuffer.wrap(data));
        }
    }

    private void begin(int count, ByteBuffer definitions, Encoding encoding, ByteBuffer data) throws IOException {
        file.reserve((long) BYTES_PER_VALUE * count);
        left = count;
        levels = column.definedLevel() == 0
                ? null
                : runs(definitions, BytesUtils.getWidthFromMaxInt(column.definedLevel()), count);
        if (!data.hasRemaining()) {
            cells = () -> {
                throw new IOException("a page of nulls has a value");
            };
        } else if (encoding.usesDictionary()) {
            int bitWidth = data.get();
            RunLengthBitPackingHybridDecoder indexes = runs(data.slice(), bitWidth, count);
            cells = () -> dictionary[indexes.readInt()];
        } else {
            ValuesReader values = reader(encoding, data, count);
            cells = () -> text.next(values);
        }
    }

    private ValuesReader reader(Encoding encoding, ByteBuffer data, int count) throws IOException {
        switch (encoding) {
            case DELTA_BINARY_PACKED, DELTA_LENGTH_BYTE_ARRAY ->
                file.reserve((long) Long.BYTES * PageChecks.checkDeltas(data, count));
            case DELTA_BYTE_ARRAY -> {
                file.reserve(2L * Long.BYTES * PageChecks.checkDeltas(data, count));
                file.reserve(PageChecks.checkPrefixes(data, count));
            }
            case RLE -> PageChecks.checkRuns(data.slice(Integer.BYTES, data.remaining() - Integer.BYTES), 1, count);
            default ->
                require(encoding == Encoding.PLAIN || encoding == Encoding.BYTE_STREAM_SPLIT, "an encoding is unknown");
        }
        ValuesReader values = encoding.getValuesReader(column.descriptor(), ValuesType.VALUES);
        values.initFromPage(count, ByteBufferInputStream.wrap(data));
        return values;
    }

    private static RunLengthBitPackingHybridDecoder runs(ByteBuffer runs, int bitWidth, int count) throws IOException {
        PageChecks.checkRuns(runs, bitWidth, count);
        return new RunLengthBitPackingHybridDecoder(bitWidth, ByteBufferInputStream.wrap(runs));
    }
}
