package dev.weft.event.file;

import dev.weft.event.Text;
import dev.weft.event.file.text.Decompressor;
import dev.weft.event.file.text.InputException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * A file on disk, perhaps one part of a folder of Parquet.
 *
 * @param partition the columns that Hive-style folder names such as {@code relation=follow} give to each of its rows
 */
public record InputFile(Path path, Map<String, String> partition) {
    /** Deeper than any partitioning, and an end to links that go round. */
    private static final int MAX_DEPTH = 16;

    private static final Pattern NUMBER = Pattern.compile("\\d+");

    /** By name, with part-2 before part-10. */
    private static final Comparator<Path> IN_ORDER = Comparator.comparing((Path path) -> NUMBER.matcher(
                            String.valueOf(path.getFileName()))
                    .replaceAll(number ->
                            "0".repeat(Math.max(0, 20 - number.group().length())) + number.group()))
            .thenComparing(Comparator.naturalOrder());

    /**
     * The Parquet files in a folder and below it, in order. Names that start with a dot or an underscore are left out.
     *
     * @throws InputException if there are none, or if reading them would not give the table's rows
     */
    public static List<InputFile> partsOf(Path folder) throws IOException {
        List<InputFile> parts = new ArrayList<>();
        collect(folder, folder, Map.of(), parts);
        if (parts.isEmpty()) {
            throw new InputException(folder + " is a folder with no Parquet files in it. Name the files to read.");
        }
        return parts;
    }

    private static void collect(Path root, Path folder, Map<String, String> partition, List<InputFile> parts)
            throws IOException {
        requirePlainParts(folder);
        if (folder.getNameCount() - root.getNameCount() > MAX_DEPTH) {
            throw new InputException(
                    root + " is a folder that nests over " + MAX_DEPTH + " deep. Name the files in it.");
        }
        List<Path> entries;
        try (Stream<Path> listing = Files.list(folder)) {
            entries = listing.sorted(IN_ORDER).toList();
        }
        for (Path entry : entries) {
            String name = String.valueOf(entry.getFileName());
            int equals = name.indexOf('=');
            if (name.startsWith(".") || (name.startsWith("_") && equals < 0) || name.endsWith("$folder$")) {
                continue;
            }
            if (Files.isDirectory(entry)) {
                Map<String, String> inner = new LinkedHashMap<>(partition);
                if (equals > 0) {
                    inner.put(unescape(name.substring(0, equals)), unescape(name.substring(equals + 1)));
                }
                collect(root, entry, inner, parts);
            } else if (isParquet(entry)) {
                parts.add(new InputFile(entry, partition));
            } else if (name.endsWith(".parquet")) {
                throw new InputException(entry + " is not a Parquet file, or was cut short. Fetch or export it again.");
            } else if (!name.endsWith(".crc") && !name.matches("(?i)readme.*|licen[cs]e.*|manifest")) {
                throw new InputException(root + " is a folder, and "
                        + Text.quote(root.relativize(entry).toString())
                        + " in it is not Parquet. Name the files to read.");
            }
        }
    }

    private static void requirePlainParts(Path folder) {
        for (String log : List.of("_delta_log", ".hoodie")) {
            if (Files.isDirectory(folder.resolve(log))) {
                throw new InputException(folder + " is a Delta or Hudi table, whose files include deleted rows. Export"
                        + " its current rows as Parquet.");
            }
        }
        if (Files.isDirectory(folder.resolve("_temporary")) && !Files.exists(folder.resolve("_SUCCESS"))) {
            throw new InputException(folder + " is still being written, or its job failed: it has _temporary and no"
                    + " _SUCCESS. Wait for the job, or run it again.");
        }
    }

    private static boolean isParquet(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            return Decompressor.isParquet(in);
        }
    }

    /** Writers escape with percent signs, leave a plus as it is, and have a name for null. */
    private static String unescape(String name) {
        if (name.equals("__HIVE_DEFAULT_PARTITION__") || name.equals("NULL")) {
            return "";
        }
        return URLDecoder.decode(
                name.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
    }

    /** The file's bytes, up to a limit. */
    public Content open(long limit) throws IOException {
        return new Content(
                this,
                BoundedInputStream.builder().setPath(path).setMaxCount(limit).get(),
                Math.min(limit, Files.size(path)));
    }

    /** A stream that {@link EventReader} knows to be a file, so that it reads Parquet in place and not from a copy. */
    public static final class Content extends ProxyInputStream {
        private final InputFile file;
        private final long size;
        private long read;
        private double share;

        private Content(InputFile file, InputStream in, long size) {
            super(in);
            this.file = file;
            this.size = size;
        }

        InputFile file() {
            return file;
        }

        /** How far the reading has got, from 0 to 1. */
        public double share() {
            return share;
        }

        void setShare(double share) {
            this.share = share;
        }

        @Override
        protected void afterRead(int bytes) {
            read += Math.max(0, bytes);
            share = (double) read / Math.max(1, size);
        }
    }
}
