package dev.weft.app.node.faults;

import static dev.weft.app.node.ApiClient.eventually;
import static dev.weft.app.node.ApiClient.version;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.weft.app.node.ApiClient;
import dev.weft.event.Event;
import dev.weft.stream.Replay;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three Weft processes and a broker under faults and {@link TrafficGenerator}. By default each fault strikes once; {@code
 * -Dfaults=N} and {@code -Dseed=N} make a longer or another run, and {@code -Donly=KILL_BROKER} repeats one fault. A failure keeps the processes' logs.
 */
class FaultIT {
    private enum Fault {
        KILL_NODE,
        KILL_TRAINER_TRAINING,
        KILL_TRAINER_PUBLISHING,
        PAUSE_TRAINER,
        KILL_BROKER,
        LEAVE_AND_JOIN,
        WIPE_DISK,
        DAMAGE_MODELS,
        BLOCK_MODEL_FOLDER
    }

    private final long seed = Long.getLong("seed", 1);
    private final Random random = new Random(seed);
    private final List<NodeProcess> nodes = new ArrayList<>();
    private final TrafficGenerator traffic = new TrafficGenerator(nodes, seed);
    private NodeProcess broker;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @AfterEach
    void stopEverything() throws InterruptedException {
        traffic.abandon();
        for (NodeProcess node : nodes) {
            node.kill();
        }
        broker.kill();
    }

    @Test
    void nothingIsLostOrCountedTwiceAndNoAnswerIsWrong() throws Exception {
        startCluster();
        traffic.start();
        int faults = Integer.getInteger("faults", Fault.values().length);
        String only = System.getProperty("only");
        List<Fault> round = new ArrayList<>(only == null ? List.of(Fault.values()) : List.of(Fault.valueOf(only)));
        for (int count = 0; count < faults; count++) {
            if (count % round.size() == 0) {
                Collections.shuffle(round, random);
            }
            Fault fault = round.get(count % round.size());
            double seconds = strike(fault);
            System.out.printf("fault %d, %s: new events showed again after %.1f s%n", count + 1, fault, seconds);
            traffic.check();
        }
        List<Event> events = traffic.stop();
        compareWith(new Replay(events));
        System.out.printf(
                "seed %d: %d faults, %d events, %s answers, %s times 503%n",
                seed, faults, events.size(), traffic.answers, traffic.refusals);
    }

    private void startCluster() throws IOException {
        broker = NodeProcess.broker(folder);
        broker.start();
        eventually().until(() -> broker.timesLogged("Ready") == 1);
        for (String name : List.of("one", "two", "three")) {
            nodes.add(NodeProcess.node(folder, name, broker));
            nodes.get(nodes.size() - 1).start();
        }
        nodes.forEach(NodeProcess::awaitReady);
    }

    /** Causes the fault and mends it. Returns the seconds from the fault until every partition took events again. */
    private double strike(Fault fault) throws Exception {
        NodeProcess any = nodes.get(random.nextInt(nodes.size()));
        return switch (fault) {
            case KILL_NODE -> withoutIt(any, any::kill, any::start);
            case LEAVE_AND_JOIN -> withoutIt(any, any::terminate, any::start);
            case PAUSE_TRAINER -> pauseUntilSucceeded(trainerOnceItLogs("Trained model"));
            case KILL_TRAINER_TRAINING -> restart(trainerOnceItLogs("Retraining"), () -> {});
            case KILL_TRAINER_PUBLISHING -> restart(trainerOnceItLogs("Trained model"), () -> {});
            case WIPE_DISK -> restart(any, () -> FileUtils.deleteDirectory(any.data.toFile()));
            case DAMAGE_MODELS -> restart(any, () -> damageModels(any));
            case BLOCK_MODEL_FOLDER -> blockModelFolder(trainer());
            case KILL_BROKER ->
                secondsToRecover(() -> {
                    broker.kill();
                    eventually()
                            .until(() -> any.api
                                    .call("GET", "/health/ready", "")
                                    .body()
                                    .contains("Kafka"));
                    broker.start();
                });
        };
    }

    /** The other two must take over before the node comes back. */
    private double withoutIt(NodeProcess node, Action down, Action up) throws Exception {
        double seconds = secondsToRecover(down);
        up.run();
        node.awaitReady();
        return seconds;
    }

    private double restart(NodeProcess node, Action meanwhile) throws Exception {
        return secondsToRecover(() -> {
            node.kill();
            meanwhile.run();
            node.start();
            node.awaitReady();
            node.api.statusWhen(status -> version(status) > 0);
        });
    }

    private double pauseUntilSucceeded(NodeProcess trainer) throws Exception {
        double seconds = secondsToRecover(trainer::pause);
        ApiClient other = trainer().api;
        long before = version(other.get("/v1/status"));
        other.statusWhen(status -> status.get("nodes").asInt() == 2 && version(status) > before);
        trainer.resume();
        trainer.awaitReady();
        return seconds;
    }

    /** A file in the folder's place stops root too, as permissions would not. */
    private double blockModelFolder(NodeProcess trainer) throws Exception {
        Path models = trainer.data.resolve("models");
        Path aside = folder.resolve("models aside");
        eventually().ignoreExceptions().until(() -> {
            FileUtils.deleteDirectory(aside.toFile());
            Files.move(models, aside);
            return Files.exists(Files.createFile(models));
        });
        double seconds = secondsToRecover(() -> {});
        long blocked = version(trainer.api.statusWhen(
                status -> status.get("problems").toString().contains("cannot save")));
        nodes.forEach(node -> node.api.statusWhen(status -> version(status) > blocked));
        Files.delete(models);
        return seconds;
    }

    private void damageModels(NodeProcess node) throws IOException {
        try (Stream<Path> files = Files.list(Files.createDirectories(node.data.resolve("models")))) {
            boolean truncate = false;
            for (Path file : files.toList()) {
                try (FileChannel model = FileChannel.open(file, WRITE)) {
                    truncate = !truncate;
                    if (truncate) {
                        model.truncate(model.size() / 2);
                    } else {
                        model.write(ByteBuffer.wrap(new byte[] {1, 2, 3, 4}), model.size() / 2);
                    }
                }
            }
        }
    }

    private NodeProcess trainer() {
        return eventually()
                .until(
                        () -> nodes.stream()
                                .filter(NodeProcess::isUp)
                                .filter(node -> node.api
                                        .call("GET", "/metrics", "")
                                        .body()
                                        .contains("\nweft_trainer 1"))
                                .findAny(),
                        Optional::isPresent)
                .orElseThrow();
    }

    private NodeProcess trainerOnceItLogs(String text) throws IOException {
        NodeProcess trainer = trainer();
        long before = trainer.timesLogged(text);
        eventually().pollInterval(Duration.ofMillis(5)).until(() -> trainer.timesLogged(text) > before);
        return trainer;
    }

    /** Waits until every ledger shows a batch that was begun after the fault. */
    private double secondsToRecover(Action fault) throws Exception {
        long struck = System.nanoTime();
        fault.run();
        int batch = traffic.batches() + 1;
        ApiClient api = nodes.stream().filter(NodeProcess::isUp).findFirst().orElseThrow().api;
        for (String user : TrafficGenerator.LEDGERS) {
            eventually()
                    .failFast(traffic::check)
                    .until(() -> TrafficGenerator.ledger(api.get("/v1/links?user=" + user)) >= batch);
        }
        return (System.nanoTime() - struck) / 1e9;
    }

    private void compareWith(Replay expected) {
        for (NodeProcess node : nodes) {
            JsonNode status = node.api.settled();
            assertThat(status.at("/events/applied").asInt()).isEqualTo(expected.applied());
            assertThat(status.get("cells").asInt()).isEqualTo(expected.cells());
            assertThat(status.get("users").asInt()).isEqualTo(expected.users().size());
            node.api.statusWhen(now -> now.at("/model/cells").asInt() == expected.cells());
        }
        for (String user : expected.users()) {
            ApiClient api = nodes.get(random.nextInt(nodes.size())).api;
            assertThat(api.links(user)).as("from %s", user).isEqualTo(expected.linksFrom(user));
            Map<List<String>, Double> inbound = new HashMap<>();
            api.get("/v1/links?direction=in&user=" + user)
                    .get("items")
                    .forEach(link -> inbound.put(
                            List.of(
                                    link.get("source").asText(),
                                    link.get("relation").asText()),
                            link.get("weight").asDouble()));
            assertThat(inbound).as("to %s", user).isEqualTo(expected.linksTo(user));
            assertThat(api.top(user, "follow", 100))
                    .noneMatch(expected.barred(user)::contains)
                    .noneMatch(expected::isHidden);
        }
    }

    private interface Action {
        void run() throws Exception;
    }
}
