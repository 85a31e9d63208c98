package dev.weft.app.demo;

import dev.weft.app.node.Node;
import dev.weft.app.node.ServeFlags;
import dev.weft.app.output.Terminal;
import dev.weft.event.Event;
import dev.weft.http.api.Backend;
import dev.weft.http.api.ClusterCounts;
import dev.weft.http.api.HttpProblem;
import dev.weft.model.ModelSummary;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** {@code weft demo}. */
@Command(
        name = "demo",
        description = "Run the service on a generated community, with events still flowing.",
        resourceBundle = "dev.weft.app.demo.DemoDefaults",
        footer = {"  weft demo", "  weft demo --port 8081 --kafka-port 9093"})
public final class DemoCommand implements Callable<Integer> {

    private static final long SEED = 1;
    private static final Duration TICK = Duration.ofMillis(200);
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);
    private static final String WELCOME = """

            Weft is running. The console is at %1$s

            Ask whom %2$s should follow, and why:
              curl '%1$s/v1/recommendations?user=%2$s&relation=follow&k=3&explain=true'

            Send an event:
              curl %1$s/v1/events -d '{"source": "you", "target": "%2$s", "relation": "follow"}'

            Kafka is at %3$s. Ctrl-C stops the demo.
            """;

    private final Terminal terminal;

    @Mixin
    ServeFlags flags;

    DemoCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException, ExecutionException {
        flags.run(DemoDefaults.SETTINGS, this::play);
        return ExitCode.OK;
    }

    private void play(Node node) throws IOException, InterruptedException {
        CommunityGenerator community = new CommunityGenerator(SEED);
        List<Event> history = community.history(System.currentTimeMillis());
        if (applied(node.backend()) < history.size()) {
            terminal.say("Sending " + history.size() + " events of a generated community, and training on them");
            learn(node.backend(), history);
        }
        terminal.out()
                .write(WELCOME.formatted(node.url(), community.regular(), node.kafka())
                        .getBytes(StandardCharsets.UTF_8));
        terminal.out().flush();
        keepFlowing(node.backend(), community);
    }

    private static void learn(Backend backend, List<Event> history) throws InterruptedException {
        backend.publish(history);
        waitFor(() -> applied(backend) >= history.size());
        long cells = backend.counts().cells();
        backend.retrain();
        waitFor(() -> {
            ModelSummary model = backend.models().active();
            return model != null && model.cells() >= cells;
        });
    }

    /** From 5 to 25 events a second, in slow waves. */
    private static void keepFlowing(Backend backend, CommunityGenerator community) throws InterruptedException {
        for (long tick = 0; ; tick++) {
            Thread.sleep(TICK.toMillis());
            long now = System.currentTimeMillis();
            long count = Math.round(3 + 1.3 * Math.sin(tick / 40.0) + 0.7 * Math.sin(tick / 11.0));
            try {
                backend.publish(Stream.generate(() -> community.next().at(now))
                        .limit(count)
                        .toList());
            } catch (HttpProblem unavailable) {
                // Health reports a lost broker, and nobody misses these events.
            }
        }
    }

    /** Gives up quietly: the demo is of use without a model, as when no node may train. */
    private static void waitFor(BooleanSupplier condition) throws InterruptedException {
        long deadline = System.nanoTime() + LONGEST_WAIT.toNanos();
        while (!condition.getAsBoolean() && System.nanoTime() - deadline < 0) {
            Thread.sleep(TICK.toMillis());
        }
    }

    private static long applied(Backend backend) {
        return backend.counts().sum(ClusterCounts.Partition::applied);
    }
}
