package dev.weft.model.io;

import dev.weft.model.Model;
import dev.weft.model.ModelSummary;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes models. A file is little-endian, and starts alike in every format:
 *
 * <pre>
 * 8 bytes      "WEFTMODL"
 * int          the format's version
 * int, bytes   the length of the {@link ModelSummary}, and it as JSON
 * int          a checksum
 * </pre>
 *
 * {@link Format2} and {@link Format1Reader} describe the rest. A checksum is the CRC-32C of everything before it.
 * Reading throws {@link ModelFileException} for bytes that are not a whole and sound model, and never allocates much
 * more than the size it was told.
 */
public final class ModelFile {
    static final int FORMAT = 2;

    /** "WEFTMODL", as two little-endian ints. */
    private static final int[] MAGIC = {0x54464557, 0x4C444F4D};

    private record Header(int format, ModelSummary summary) {}

    private ModelFile() {}

    /** Writes beside the file, flushes to disk and renames, so that the file is never seen half written. */
    public static void write(Model model, Path file) throws IOException {
        Path draft = file.resolveSibling("." + UUID.randomUUID() + ".tmp");
        try {
            try (FileChannel out = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
                write(model, new IncrementalSyncChannel(out));
                out.force(true);
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Leaves the channel open. */
    public static void write(Model model, WritableByteChannel channel) throws IOException {
        ArrayOutput out = new ArrayOutput(channel);
        out.integer(MAGIC[0]);
        out.integer(MAGIC[1]);
        out.integer(FORMAT);
        out.bytes(ModelJson.write(model.summary()));
        out.checksum();
        Format2.write(model, out);
    }

    /** Checks the file and maps it. It may then be renamed over or deleted, but not changed in place. */
    public static Model read(Path file) throws IOException {
        try {
            MappedFile mapped = new MappedFile(file);
            return read(new ArrayInput(mapped.bytes(), mapped.size()), mapped);
        } catch (ModelFileException e) {
            throw e.in(file);
        }
    }

    /** The same for a file that may be renamed over while the model is in use, which Windows refuses of a mapped one. */
    public static Model readToReplace(Path file) throws IOException {
        if (file.getFileSystem().getSeparator().equals("/")) {
            return read(file);
        }
        try (FileChannel in = FileChannel.open(file)) {
            return read(in, in.size());
        } catch (ModelFileException e) {
            throw e.in(file);
        }
    }

    /** Reads a model of exactly {@code size} bytes into the heap, and leaves the channel open. */
    public static Model read(ReadableByteChannel channel, long size) throws IOException {
        return read(new ArrayInput(channel, size), null);
    }

    private static Model read(ArrayInput in, @Nullable MappedFile mapped) throws IOException {
        Header header = header(in);
        try {
            return header.format == 1
                    ? Format1Reader.read(in, header.summary)
                    : Format2.read(in, header.summary, mapped);
        } catch (IllegalArgumentException | IndexOutOfBoundsException | ArithmeticException e) {
            throw ModelFileException.damaged(String.valueOf(e.getMessage()));
        }
    }

    /** Reads and checks only the start of the file. */
    public static ModelSummary readSummary(Path file) throws IOException {
        try (FileChannel in = FileChannel.open(file)) {
            return header(new ArrayInput(in, in.size())).summary;
        } catch (ModelFileException e) {
            throw e.in(file);
        }
    }

    private static Header header(ArrayInput in) throws IOException {
        if (in.remaining() < 3 * Integer.BYTES || in.integer() != MAGIC[0] || in.integer() != MAGIC[1]) {
            throw ModelFileException.notAModel();
        }
        int format = in.integer();
        if (format < 1) {
            throw ModelFileException.damaged("there is no format version " + format);
        }
        if (format > FORMAT) {
            throw new ModelFileException("the model has format version " + format
                    + ", and this release reads up to version " + FORMAT + ": upgrade Weft, or train again");
        }
        byte[] json = in.bytes();
        in.checksum();
        return new Header(format, ModelJson.parse(json, ModelSummary.class));
    }
}
