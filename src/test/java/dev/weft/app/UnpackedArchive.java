package dev.weft.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The archive as a user runs it: unpacked under a name with spaces, through a link, in the C locale and a small heap. */
record UnpackedArchive(Path folder) {
    static UnpackedArchive in(Path folder) throws IOException, InterruptedException {
        try (Stream<Path> built = Files.list(Path.of("target"))) {
            Path archive = built.filter(file -> file.toString().endsWith(".tar.gz"))
                    .findFirst()
                    .orElseThrow();
            Files.copy(archive, folder.resolve("weft.tar.gz"));
        }
        UnpackedArchive unpacked = new UnpackedArchive(folder);
        CommandRun run = unpacked.shell("mkdir 'my tools' && tar -xzf weft.tar.gz --strip-components=1 -C 'my tools'"
                + " && ln -s 'my tools/bin/weft' weft");
        assertThat(run.exit()).as(run.err()).isZero();
        return unpacked;
    }

    /** A file of the archive. */
    Path file(String name) {
        return folder.resolve("my tools").resolve(name);
    }

    /** Runs a script in the folder, which is also its home. There, {@code ./weft} is the launcher. */
    CommandRun shell(String script) throws IOException, InterruptedException {
        Process process = start(script);
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).as(script).isTrue();
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
        return new CommandRun(
                process.exitValue(), Files.readString(folder.resolve("out")), Files.readString(folder.resolve("err")));
    }

    /** Starts a script, whose output goes to the files {@code out} and {@code err}. */
    Process start(String script) throws IOException {
        Files.writeString(folder.resolve("script"), script);
        ProcessBuilder builder = new ProcessBuilder("sh", "script")
                .directory(folder.toFile())
                .redirectOutput(folder.resolve("out").toFile())
                .redirectError(folder.resolve("err").toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("JAVA_OPTS", "-Xmx48m");
        builder.environment().put("LC_ALL", "C");
        builder.environment().put("HOME", folder.toString());
        builder.environment().remove("XDG_CACHE_HOME");
        return builder.start();
    }
}
