package dev.weft.app.output;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.plain.PlainValuesWriter;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.StringType;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.api.Binary;
import org.xerial.snappy.Snappy;

/** Results as a Parquet file: the table's columns as text, 64-bit integers or doubles, none null, packed with Snappy. */
final class ParquetPrinter<T> implements ResultPrinter<T> {
    private static final byte[] MARK = "PAR1".getBytes(StandardCharsets.US_ASCII);

    /** A group waits in memory as rows, and is written as one page for each column. */
    private static final int ROWS_PER_GROUP = 1 << 16;

    private final ResultLayout<T> layout;
    private final CountingOutputStream out;
    private final List<List<Object>> waiting = new ArrayList<>();
    private final List<Type> types = new ArrayList<>();
    private final List<RowGroup> groups = new ArrayList<>();

    ParquetPrinter(ResultLayout<T> layout, OutputStream out) throws IOException {
        this.layout = layout;
        this.out = new CountingOutputStream(new BufferedOutputStream(out));
        this.out.write(MARK);
    }

    @Override
    public void print(T result) throws IOException {
        waiting.addAll(layout.rows().apply(result));
        if (waiting.size() >= ROWS_PER_GROUP) {
            writeGroup();
        }
    }

    @Override
    public void close() throws IOException {
        writeGroup();
        List<SchemaElement> schema = new ArrayList<>();
        schema.add(new SchemaElement("schema").setNum_children(types.size()));
        for (int column = 0; column < types.size(); column++) {
            SchemaElement element = new SchemaElement(layout.header().get(column))
                    .setType(types.get(column))
                    .setRepetition_type(FieldRepetitionType.REQUIRED);
            if (types.get(column) == Type.BYTE_ARRAY) {
                element.setConverted_type(ConvertedType.UTF8).setLogicalType(LogicalType.STRING(new StringType()));
            }
            schema.add(element);
        }
        long rows = groups.stream().mapToLong(RowGroup::getNum_rows).sum();
        long start = out.getByteCount();
        Util.writeFileMetaData(new FileMetaData(1, schema, rows, groups).setCreated_by("weft version 1"), out);
        BytesUtils.writeIntLittleEndian(out, Math.toIntExact(out.getByteCount() - start));
        out.write(MARK);
        out.flush();
    }

    private void writeGroup() throws IOException {
        while (types.size() < layout.header().size()) {
            types.add(typeOf(types.size()));
        }
        if (waiting.isEmpty()) {
            return;
        }
        List<ColumnChunk> chunks = new ArrayList<>();
        for (int column = 0; column < types.size(); column++) {
            chunks.add(writeChunk(column));
        }
        long bytes = chunks.stream()
                .mapToLong(chunk -> chunk.getMeta_data().getTotal_uncompressed_size())
                .sum();
        groups.add(new RowGroup(chunks, bytes, waiting.size()));
        waiting.clear();
    }

    private Type typeOf(int column) {
        List<Object> values = (layout.example().isEmpty() ? waiting : List.of(layout.example()))
                .stream().map(row -> row.get(column)).toList();
        if (values.isEmpty() || !values.stream().allMatch(Number.class::isInstance)) {
            return Type.BYTE_ARRAY;
        }
        return values.stream().allMatch(value -> value instanceof Integer || value instanceof Long)
                ? Type.INT64
                : Type.DOUBLE;
    }

    private ColumnChunk writeChunk(int column) throws IOException {
        byte[] plain = encode(column);
        byte[] packed = Snappy.compress(plain);
        CRC32 crc = new CRC32();
        crc.update(packed);
        long start = out.getByteCount();
        Util.writePageHeader(
                new PageHeader(PageType.DATA_PAGE, plain.length, packed.length)
                        .setCrc((int) crc.getValue())
                        .setData_page_header(
                                new DataPageHeader(waiting.size(), Encoding.PLAIN, Encoding.RLE, Encoding.RLE)),
                out);
        long header = out.getByteCount() - start;
        out.write(packed);
        return new ColumnChunk(start)
                .setMeta_data(new ColumnMetaData(
                        types.get(column),
                        List.of(Encoding.PLAIN),
                        List.of(layout.header().get(column)),
                        CompressionCodec.SNAPPY,
                        waiting.size(),
                        header + plain.length,
                        header + packed.length,
                        start));
    }

    private byte[] encode(int column) throws IOException {
        try (PlainValuesWriter values =
                new PlainValuesWriter(1 << 10, 1 << 20, HeapByteBufferAllocator.getInstance())) {
            for (List<Object> row : waiting) {
                Object value = row.get(column);
                switch (types.get(column)) {
                    case INT64 -> values.writeLong(((Number) value).longValue());
                    case DOUBLE -> values.writeDouble(((Number) value).doubleValue());
                    default -> values.writeBytes(Binary.fromString(value.toString()));
                }
            }
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            values.getBytes().writeAllTo(bytes);
            return bytes.toByteArray();
        }
    }
}
