package dev.weft.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The {@code weft} command of some build, run as a process. It knows nothing of Weft's code but the main class's name.
 *
 * @param folder the working directory, so that no absolute path gets into what the command stores
 */
record WeftCommand(List<String> program, Path folder) {
    static final ObjectMapper JSON = new ObjectMapper();

    /** This build, or the launcher that {@code -Dlauncher} names. */
    static WeftCommand underTest(Path folder) {
        String launcher = System.getProperty("launcher");
        if (launcher != null) {
            return new WeftCommand(List.of(launcher), folder);
        }
        return new WeftCommand(
                List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx512m",
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-Djava.io.tmpdir=" + folder,
                        "-cp",
                        System.getProperty("java.class.path"),
                        "dev.weft.app.Main"),
                folder);
    }

    /** What the command prints on standard output. It must succeed. */
    String text(String arguments) throws IOException, InterruptedException {
        Path out = Files.createTempFile(folder, "out", ".txt");
        Path err = Files.createTempFile(folder, "err", ".txt");
        Process process = start(arguments, out, err);
        try {
            assertThat(process.waitFor(3, TimeUnit.MINUTES)).as(arguments).isTrue();
        } finally {
            process.destroyForcibly();
        }
        assertThat(process.exitValue())
                .as("weft %s: %s", arguments, Files.readString(err))
                .isZero();
        return Files.readString(out);
    }

    List<JsonNode> json(String arguments) throws IOException, InterruptedException {
        return JSON.readerFor(JsonNode.class)
                .<JsonNode>readValues(text(arguments))
                .readAll();
    }

    /** Starts the command. Spaces separate its arguments. */
    Process start(String arguments, Path out, Path err) throws IOException {
        List<String> command = new ArrayList<>(program);
        command.addAll(List.of(arguments.split(" ")));
        return new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
    }
}
