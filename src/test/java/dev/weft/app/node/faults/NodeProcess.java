package dev.weft.app.node.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.app.Main;
import dev.weft.app.node.ApiClient;
import dev.weft.stream.ClusterBroker;
import dev.weft.stream.EmbeddedBroker;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.FileUtils;

/** A node or a broker in a JVM of its own, on loopback, to be killed and started again. It ends with the test's JVM. */
final class NodeProcess {
    static final String BROKER_READY = "The broker is ready";

    final Path log;
    final int port = ClusterBroker.freePort();
    final ApiClient api = new ApiClient("http://127.0.0.1:" + port);

    private final List<String> arguments = new ArrayList<>();
    private final List<String> options = new ArrayList<>();
    private final JavaCommand java;
    private final Path home;
    private Path data;
    private SmallDisk disk;
    private volatile Process process;

    /** Odd while the process should be answering. A request that saw it change may have failed for that reason. */
    private final AtomicInteger phase = new AtomicInteger();

    NodeProcess(JavaCommand java, Path folder, String name, String... options) throws IOException {
        this.java = java;
        home = Files.createDirectories(folder.resolve(name + ".tmp"));
        data = folder.resolve(name);
        log = folder.resolve(name + ".log");
        this.options.addAll(List.of(options));
        this.options.add("-Djava.io.tmpdir=" + home);
    }

    /** Comes before {@link #serve}. */
    void keepDataOn(SmallDisk small) {
        disk = small;
        data = small.mount().resolve(data.getFileName());
    }

    void serve(String... flags) {
        arguments.addAll(
                List.of("serve", "--data", data.toString(), "--port", "" + port, "--retrain-every", "5s", "--no-tune"));
        arguments.addAll(List.of(flags));
    }

    /** The embedded broker, with a second listener that sends its clients to {@code advertised}. */
    void beLoneBroker(int second, int advertised) throws IOException {
        arguments.addAll(List.of(
                "broker", data.toString(), "" + port, "" + second, "" + advertised, "" + ClusterBroker.freePort()));
    }

    void beClusterBroker(int id, List<Integer> controllers) {
        arguments.addAll(List.of("member", data.toString(), "" + id, "" + port));
        controllers.forEach(controller -> arguments.add("" + controller));
    }

    /** The data folder, as this JVM reaches it. */
    Path data() {
        return disk == null ? data : disk.fromOutside(data);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Halting has no outcome to check.
    public static void main(String[] args) throws Exception {
        ProcessHandle.current()
                .parent()
                .ifPresent(
                        test -> test.onExit().thenRun(() -> Runtime.getRuntime().halt(1)));
        switch (args[0]) {
            case "broker" ->
                EmbeddedBroker.start(
                        Path.of(args[1]),
                        Integer.parseInt(args[2]),
                        Map.of(
                                "listeners",
                                "CLIENT://127.0.0.1:%s,FAR://127.0.0.1:%s,CONTROLLER://127.0.0.1:%s"
                                        .formatted(args[2], args[3], args[5]),
                                "advertised.listeners",
                                "CLIENT://127.0.0.1:%s,FAR://127.0.0.1:%s".formatted(args[2], args[4]),
                                "listener.security.protocol.map",
                                "CLIENT:PLAINTEXT,FAR:PLAINTEXT,CONTROLLER:PLAINTEXT",
                                "controller.quorum.voters",
                                "1@127.0.0.1:" + args[5]));
            case "member" ->
                ClusterBroker.start(
                        Path.of(args[1]),
                        Integer.parseInt(args[2]),
                        Integer.parseInt(args[3]),
                        Arrays.stream(args).skip(4).map(Integer::valueOf).toList(),
                        args.length - 4);
            default -> Main.main(args);
        }
        System.out.println(BROKER_READY);
    }

    void start() throws IOException {
        // A killed JVM leaves its copy of RocksDB's library behind.
        FileUtils.cleanDirectory(home.toFile());
        List<String> command = new ArrayList<>(disk == null ? List.of() : disk.entry());
        command.addAll(java.of(options, arguments));
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
    }

    void awaitReady() {
        ApiClient.eventually()
                .pollInterval(Duration.ofMillis(200))
                .failFast("the process ended: see " + log, () -> !process.isAlive())
                .until(() -> api.call("GET", "/health/ready", "").statusCode() == 200);
        comeUp();
    }

    int phase() {
        return phase.get();
    }

    boolean isUp() {
        return phase() % 2 == 1;
    }

    void kill() {
        goDown();
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    void terminate() throws InterruptedException {
        goDown();
        process.destroy();
        assertThat(process.waitFor(1, TimeUnit.MINUTES)).isTrue();
        assertThat(process.exitValue()).as("the exit code after SIGTERM").isZero();
    }

    void pause() throws IOException, InterruptedException {
        goDown();
        signal("STOP");
    }

    /** It is queried from this moment on, while it may still believe that it owns partitions. */
    void resume() throws IOException, InterruptedException {
        signal("CONT");
        comeUp();
    }

    /** A condition that holds once the text has been logged after this call. It reads only what is new. */
    Callable<Boolean> logsNext(String text) throws IOException {
        long from = Files.exists(log) ? Files.size(log) : 0;
        return () -> {
            try (InputStream all = Files.newInputStream(log)) {
                all.skipNBytes(from);
                return new String(all.readAllBytes(), UTF_8).contains(text);
            }
        };
    }

    private void comeUp() {
        phase.updateAndGet(now -> now | 1);
    }

    private void goDown() {
        phase.updateAndGet(now -> now + now % 2);
    }

    private void signal(String name) throws IOException, InterruptedException {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                        .start()
                        .waitFor())
                .isZero();
    }
}
