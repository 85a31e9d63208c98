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
    private static final int BUFFER_BYTES = 1 << 16;
    private static final int MAGIC_BYTES = 10;

    /** Real events shrink 5 to 50 times; deflate's limit is about 1,000. A small file is harmless at any ratio. */
    private static final int MAX_RATIO = 200;

    private static final long HARMLESS_BYTES = 32 << 20;

    private static final String GZIP = "\037\213";
    private static final String ZIP = "PK\003\004";
    private static final Map<String, String> UNREADABLE = Map.of(
            GZIP,
            "gzipped twice. Unpack it once first",
            "\320\317\021\340",
            "an old or password-protected Office file. Save it as xlsx or CSV",
            "PAR1\025",
            "a Parquet file. Export it as CSV or JSON Lines",
            "SQLite for",
            "an SQLite database. Export the table as CSV",
            "%PDF-",
            "a PDF. Export the data as CSV",
            "BZh91AY&SY",
            "packed with bzip2. Pipe it in: bzcat FILE | weft read -",
            "\3757zXZ",
            "packed with xz. Pipe it in: xzcat FILE | weft read -",
            "(\265/\375",
            "packed with zstd. Pipe it in: zstdcat FILE | weft read -",
            "7z\274\257",
            "a 7-Zip archive. Unpack it first");

    private Decompressor() {}

    /** The file's content, which supports {@code mark}. Closing it leaves {@code in} open. */
    public static InputStream unpack(InputStream in, long maxBytes, InferenceNotes notes) throws IOException {
        InputStream raw = new BufferedInputStream(CloseShieldInputStream.wrap(in), BUFFER_BYTES);
        InputStream content;
        if (magic(raw).startsWith(GZIP)) {
            notes.add("gzip");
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

        private void add(int bytes) {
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
