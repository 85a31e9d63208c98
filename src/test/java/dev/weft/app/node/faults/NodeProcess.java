package dev.weft.app.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.app.Main;
import dev.weft.app.node.ApiClient;
import dev.weft.stream.EmbeddedBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A node or a broker in a JVM of its own, on loopback, to be killed and started again. It ends with the test's JVM. */
final class NodeProcess {
    /** Four JVMs share the machine, and a quick start matters more here than top speed. */
    private static final List<String> JVM = List.of("-Xmx400m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

    final Path data;
    final Path log;
    final int port = freePort();
    final ApiClient api = new ApiClient("http://127.0.0.1:" + port);

    private final List<String> arguments = new ArrayList<>();
    private Process process;

    /** Odd while the process should be answering. A request that saw it change may have failed for that reason. */
    private final AtomicInteger phase = new AtomicInteger();

    private NodeProcess(Path folder, String name) throws IOException {
        data = folder.resolve(name);
        log = folder.resolve(name + ".log");
    }

    static NodeProcess broker(Path folder) throws IOException {
        NodeProcess child = new NodeProcess(folder, "broker");
        child.arguments.addAll(List.of("broker", child.data.toString(), "" + child.port));
        return child;
    }

    static NodeProcess node(Path folder, String name, NodeProcess broker) throws IOException {
        NodeProcess child = new NodeProcess(folder, name);
        child.arguments.addAll(List.of("serve", "--data", child.data.toString(), "--port", "" + child.port));
        child.arguments.addAll(List.of("--kafka", "127.0.0.1:" + broker.port, "--retrain-every", "3s", "--no-tune"));
        return child;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Halting has no outcome to check.
    public static void main(String[] args) throws IOException {
        ProcessHandle.current()
                .parent()
                .ifPresent(
                        test -> test.onExit().thenRun(() -> Runtime.getRuntime().halt(1)));
        if (args[0].equals("broker")) {
            System.out.println("Ready at "
                    + EmbeddedBroker.start(Path.of(args[1]), Integer.parseInt(args[2]))
                            .servers());
        } else {
            Main.main(args);
        }
    }

    void start() throws IOException {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(JVM);
        command.addAll(List.of(
                "-Djava.io.tmpdir=" + log.getParent(),
                "-cp",
                System.getProperty("java.class.path"),
                NodeProcess.class.getName()));
        command.addAll(arguments);
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
    }

    void awaitReady() {
        ApiClient.eventually()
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

    void kill() throws InterruptedException {
        goDown();
        if (process != null) {
            process.destroyForcibly().waitFor();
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

    long timesLogged(String text) throws IOException {
        return Arrays.stream(Files.readString(log).split("\n"))
                .filter(line -> line.contains(text))
                .count();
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

    private static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }
}
