package dev.weft.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.weft.app.Main;
import dev.weft.app.output.Terminal;
import dev.weft.stream.TestBroker;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Pattern;

/** {@code weft demo}, from its first word to the address that it prints, on a thread of this process. */
final class RunningDemo {
    private static final Pattern URL = Pattern.compile("http://127\\.0\\.0\\.1:\\d+");

    private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
    private final Thread thread;

    RunningDemo(Path folder) throws IOException {
        Path config =
                Files.writeString(folder.resolve("weft.toml"), "kafka.prefix = \"" + TestBroker.newPrefix() + "\"");
        var terminal = new Terminal(
                InputStream.nullInputStream(), printed, new PrintStream(printed, true, UTF_8), false, false);
        String[] args = {
            "demo",
            "--data=" + folder.resolve("data"),
            "--port=0",
            "--kafka=" + TestBroker.servers(),
            "--config=" + config,
            "--no-tune",
            "--retrain-every=1h"
        };
        thread = new Thread(() -> Main.run(terminal, args), "demo");
        thread.start();
        await().atMost(Duration.ofMinutes(3))
                .failFast(() -> !thread.isAlive())
                .until(this::printed, text -> text.contains("Ctrl-C"));
    }

    String printed() {
        return printed.toString(UTF_8);
    }

    String url() {
        return URL.matcher(printed()).results().findFirst().orElseThrow().group();
    }

    void stop() throws InterruptedException {
        thread.interrupt();
        thread.join();
    }
}
