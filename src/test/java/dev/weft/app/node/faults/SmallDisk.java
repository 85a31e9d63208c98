package dev.weft.app.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;

/**
 * A real file system that is small enough to fill: a tmpfs in a mount namespace of its own, which needs Linux but no
 * privileges. A process holds it until it is closed or the test's JVM ends.
 */
record SmallDisk(Process holder, Path mount) implements AutoCloseable {
    /** Nothing where the system allows no such namespace. */
    static Optional<SmallDisk> mountAt(Path mount) throws IOException {
        Files.createDirectories(mount);
        try {
            Process holder = new ProcessBuilder(
                            "unshare",
                            "-Urm",
                            "sh",
                            "-c",
                            "command -v nsenter > /dev/null && mount -t tmpfs -o size=256m tmpfs \"$0\" && echo && exec cat",
                            mount.toString())
                    .start();
            return holder.getInputStream().read() < 0 ? Optional.empty() : Optional.of(new SmallDisk(holder, mount));
        } catch (IOException noUnshare) {
            return Optional.empty();
        }
    }

    /** What goes before a command for it to see the disk. */
    List<String> entry() {
        return List.of("nsenter", "-t", "" + holder.pid(), "-U", "-m", "--preserve-credentials");
    }

    /** How this JVM reaches a path on the disk. */
    Path fromOutside(Path path) {
        return Path.of("/proc/" + holder.pid() + "/root" + path.toAbsolutePath());
    }

    /** Takes every byte that is free just now. */
    void fill() throws IOException {
        byte[] block = new byte[1 << 20];
        try (OutputStream filler =
                Files.newOutputStream(filler(), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            while (true) {
                filler.write(block);
            }
        } catch (IOException full) {
            assertThat(filler()).as("%s", full).isNotEmptyFile();
        }
    }

    void free() throws IOException {
        Files.delete(filler());
    }

    @Override
    public void close() {
        holder.destroy();
    }

    private Path filler() {
        return fromOutside(mount.resolve("filler"));
    }
}
