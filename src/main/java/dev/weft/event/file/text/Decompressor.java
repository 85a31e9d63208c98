package dev.weft.event.file.text;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ProxyInputStream;

/** Tells from its first bytes how a file is packed, and unpacks it within limits. */
public final class Decompressor {
    /** What is noted of a file that was gzipped. */
    public static final String GZIP_NOTE = "gzip";

    private static final int BUFFER_BYTES = 1 << 16;
    private static final int MAGIC_BYTES = 10;

    /** Real events shrink 5 to 50 times; deflate's limit is about 1,000. A small file is harmless at any ratio. */
    private static final int MAX_RATIO = 200;

    private static final long HARMLESS_BYTES = 32 << 20;

    private static final String GZIP = "\037\213";
    private static final String ZIP = "PK\003\004";
    private static final Map<String, String> UNREADABLE = Map.ofEntries(
            Map.entry(GZIP, "gzipped twice. Unpack it once first"),
            Map.entry("\320\317\021\340", "an old or password-protected Office file. Save it as xlsx or CSV"),
            Map.entry("PARE\025", "an encrypted Parquet file. Export it without encryption"),
            Map.entry("SQLite for", "an SQLite database. Export the table as CSV"),
            Map.entry("%PDF-", "a PDF. Export the data as CSV"),
            Map.entry("BZh91AY&SY", "packed with bzip2. Pipe it in: bzcat FILE | weft read -"),
            Map.entry("\3757zXZ", "packed with xz. Pipe it in: xzcat FILE | weft read -"),
            Map.entry("(\265/\375", "packed with zstd. Pipe it in: zstdcat FILE | weft read -"),
            Map.entry("7z\274\257", "a 7-Zip archive. Unpack it first"),
            Map.entry("ARROW1\0", "an Arrow or Feather file. Export it as Parquet"),
            Map.entry("Obj\001", "an Avro file. Export it as Parquet or JSON Lines"),
            Map.entry("ORC\n", "an ORC file. Export it as Parquet"),
            Map.entry("\223NUMPY", "a NumPy array. Write it with savetxt"),
            Map.entry("\211HDF", "an HDF5 file. Export the table as Parquet or CSV"),
            Map.entry("X\n\0\0", "an R object. Write it with write.csv"),
            Map.entry("RDX3\n", "an R workspace. Write the table with write.csv"),
            Map.entry("\200\004\225", "a Python pickle. Export the table as Parquet or CSV"),
            Map.entry("\200\005\225", "a Python pickle. Export the table as Parquet or CSV"),
            Map.entry("PGDMP\001", "a PostgreSQL dump. Export the table as CSV"));

    private Decompressor() {}

    /** The file's content, which supports {@code mark}. Closing it leaves {@code in} open. */
    public static InputStream unpack(InputStream in, long maxBytes, InferenceNotes notes) throws IOException {
        InputStream raw = new BufferedInputStream(CloseShieldInputStream.wrap(in), BUFFER_BYTES);
        InputStream content;
        if (magic(raw).startsWith(GZIP)) {
            notes.add(GZIP_NOTE);
            content = gunzip(raw, maxBytes);
        } else {
            content = new Limit(() -> Long.MAX_VALUE, maxBytes).on(raw);
        }
        content = new BufferedInputStream(content, BUFFER_BYTES);
        String magic = magic(content);
        for (Map.Entry<String, String> kind : UNREADABLE.entrySet()) {
            if (magic.startsWith(kind.getKey())) {
                throw new InputException("this is " + kind.getValue());
            }
        }
        return content;
    }

    public static boolean isZip(InputStream content) throws IOException {
        return magic(content).startsWith(ZIP);
    }

    /** The mark is followed by a page's header or the footer, either of which starts with a number's tag. */
    public static boolean isParquet(InputStream content) throws IOException {
        return magic(content).startsWith("PAR1\025");
    }

    /** Refuses more than {@code maxBytes} in all, or far more than the packed bytes could fairly hold. */
    public static final class Limit {
        private final LongSupplier packedBytes;
        private final long maxBytes;
        private long count;

        public Limit(LongSupplier packedBytes, long maxBytes) {
            this.packedBytes = packedBytes;
            this.maxBytes = maxBytes;
        }

        public InputStream on(InputStream unpacked) {
            return new ProxyInputStream(unpacked) {
                @Override
                protected void afterRead(int read) {
                    add(Math.max(0, read));
                }
            };
        }

        /** Counts bytes that are about to be unpacked. */
        public void add(long bytes) {
            count += bytes;
            if (count > maxBytes) {
                throw new OversizeException("the file holds more than " + maxBytes + " bytes. Send it in parts.");
            }
            if (count > HARMLESS_BYTES && count / MAX_RATIO > packedBytes.getAsLong()) {
                throw new OversizeException("the file unpacks to over " + MAX_RATIO + " times its size, as a"
                        + " decompression bomb does. If you trust it, unpack it or save it as CSV first.");
            }
        }
    }

    /** The JDK's own stream can stop early between the members of a gzip file that comes through a pipe. */
    private static InputStream gunzip(InputStream raw, long maxBytes) {
        try {
            GzipCompressorInputStream gzip = GzipCompressorInputStream.builder()
                    .setInputStream(raw)
                    .setDecompressConcatenated(true)
                    .get();
            InputStream explained = new ProxyInputStream(gzip) {
                @Override
                protected void handleIOException(IOException broken) {
                    throw damaged(broken);
                }
            };
            return new Limit(gzip::getCompressedCount, maxBytes).on(explained);
        } catch (IOException broken) {
            throw damaged(broken);
        }
    }

    private static InputException damaged(IOException cause) {
        return new InputException("the gzip data is damaged or cut short. Fetch or pack the file again.", cause);
    }

    private static String magic(InputStream in) throws IOException {
        in.mark(MAGIC_BYTES);
        byte[] first = in.readNBytes(MAGIC_BYTES);
        in.reset();
        return new String(first, StandardCharsets.ISO_8859_1);
    }
}
