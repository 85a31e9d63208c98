package dev.weft.app.node;

import dev.weft.stream.doctor.Finding;
import dev.weft.stream.doctor.KafkaCommands;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** Whether the data folder's disk has room for the stores to flush and for the next model. */
final class DiskSpace {
    private static final String CHECK = "disk";
    private static final long LEAST_BYTES = 128L << 20;

    private DiskSpace() {}

    /** Looks at the disk that has the folder, or would have it. */
    static Finding check(Path data, long modelBytes) {
        Path folder = data.toAbsolutePath();
        while (!Files.exists(folder) && folder.getParent() != null) {
            folder = folder.getParent();
        }
        String quoted = KafkaCommands.quote(folder.toString());
        if (!Files.isDirectory(folder) || !Files.isWritable(folder)) {
            return new Finding(
                    Finding.Level.FATAL,
                    CHECK,
                    "cannot write to the data folder " + data + ": choose another with --data, or make it this user's",
                    "chown -R \"$(id -un)\" " + quoted);
        }
        long free = folder.toFile().getUsableSpace();
        long needed = LEAST_BYTES + modelBytes;
        return free >= needed
                ? Finding.ok(CHECK, String.format(Locale.ROOT, "the disk of %s has %,d MiB free", data, free >> 20))
                : new Finding(
                        Finding.Level.PROBLEM,
                        CHECK,
                        String.format(
                                Locale.ROOT,
                                "the disk of %s is nearly full, and needs %,d MiB free: grow it, free it, or lower model.keep and model.history-size",
                                data,
                                needed >> 20),
                        "du -h -d 1 " + quoted);
    }
}
