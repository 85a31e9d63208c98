package dev.weft.app.node.faults;

import static dev.weft.app.node.ApiClient.eventually;
import static dev.weft.app.node.ApiClient.version;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.weft.app.node.ApiClient;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** Causes each fault, mends it, and waits no longer than it takes to see the deployment at work again. */
record FaultInjector(Deployment deployment, TrafficGenerator traffic, Random random) {
    private static final Duration FAR = Duration.ofMillis(50);

    /** Returns the seconds from the fault until every partition took events again. */
    double strike(Fault fault) throws Exception {
        NodeProcess any = nodes().get(random.nextInt(nodes().size()));
        boolean heads = random.nextBoolean();
        return switch (fault) {
            case KILL_NODE -> withoutIt(any, any::kill);
            case LEAVE_AND_JOIN -> withoutIt(any, any::terminate);
            case PAUSE_TRAINER -> pauseUntilSucceeded(trainerOnceItLogs("Trained model"));
            case KILL_TRAINER_TRAINING -> restart(trainerOnceItLogs("Retraining"), () -> {});
            case KILL_TRAINER_PUBLISHING -> restart(trainerOnceItLogs("Trained model"), () -> {});
            case WIPE_DISK ->
                restart(any, () -> FileUtils.deleteDirectory(any.data().toFile()));
            case DAMAGE_MODELS -> restart(any, () -> damageModels(any));
            case BLOCK_MODEL_FOLDER -> blockModelFolder(heads ? trainer() : any);
            case FULL_DISK -> fillDisk(nodes().get(1), deployment.disk.orElseThrow(), heads);
            case KILL_BROKER -> secondsToRecover(() -> killLoneBroker(any));
            case CUT_LINK -> cutLink(nodes().get(0), heads);
            case SLOW_LINK -> slowLink();
            case LOSE_BROKER -> loseBroker(deployment.brokers.get(random.nextInt(deployment.brokers.size())));
        };
    }

    /** The other two must take over before the node comes back. */
    private double withoutIt(NodeProcess node, Action down) throws Exception {
        double seconds = secondsToRecover(down);
        node.start();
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
        awaitNewModel(List.of(trainer()));
        trainer.resume();
        trainer.awaitReady();
        return seconds;
    }

    /** A file in the folder's place stops root too, as permissions would not. */
    private double blockModelFolder(NodeProcess node) throws Exception {
        Path models = node.data().resolve("models");
        Path aside = node.data().resolve("models aside");
        eventually().ignoreExceptions().until(() -> {
            FileUtils.deleteDirectory(aside.toFile());
            Files.move(Files.createDirectories(models), aside);
            return Files.exists(Files.createFile(models));
        });
        double seconds = secondsToRecover(() -> {});
        awaitNewModel(nodes());
        awaitProblem(node, "cannot save");
        Files.delete(models);
        FileUtils.deleteDirectory(aside.toFile());
        return seconds;
    }

    /** The node must say so, and go on taking in models. It may then die with the disk still full. */
    private double fillDisk(NodeProcess node, SmallDisk disk, boolean dies) throws Exception {
        return secondsToRecover(() -> {
            disk.fill();
            awaitProblem(node, "nearly full");
            eventually().until(() -> {
                disk.fill();
                awaitNewModel(nodes());
                return node.api.get("/v1/status").get("risks").toString().contains("model-files");
            });
            if (dies) {
                node.kill();
            }
            disk.free();
            if (dies) {
                node.start();
            }
            node.awaitReady();
        });
    }

    private void killLoneBroker(NodeProcess witness) throws IOException {
        NodeProcess broker = deployment.brokers.get(0);
        broker.kill();
        awaitProblem(witness, "Kafka");
        broker.start();
    }

    /** Clients still reach the node. A long cut lasts until the others have taken over, a short one until it notices. */
    private double cutLink(NodeProcess node, boolean isLong) throws Exception {
        double seconds = secondsToRecover(() -> {
            deployment.link.cut();
            awaitProblem(node, "Kafka");
            if (!isLong) {
                deployment.link.mend();
            }
        });
        deployment.link.mend();
        node.awaitReady();
        return seconds;
    }

    private double slowLink() throws Exception {
        double seconds = secondsToRecover(() -> deployment.link.slow(FAR));
        deployment.link.mend();
        return seconds;
    }

    /** The broker catches up again during the faults that follow. */
    private double loseBroker(NodeProcess broker) throws Exception {
        deployment.awaitReplicas();
        double seconds = secondsToRecover(broker::kill);
        broker.start();
        return seconds;
    }

    private static void damageModels(NodeProcess node) throws IOException {
        try (Stream<Path> files = Files.list(Files.createDirectories(node.data().resolve("models")))) {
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
                .pollInterval(Duration.ofMillis(200))
                .until(
                        () -> nodes().stream()
                                .filter(NodeProcess::isUp)
                                .filter(node -> node.api
                                        .call("GET", "/metrics", "")
                                        .body()
                                        .contains("\nweft_trainer 1"))
                                .findAny(),
                        Optional::isPresent)
                .orElseThrow();
    }

    /** Every node's log is watched: one that was cut off a moment ago may still take itself for the trainer. */
    private NodeProcess trainerOnceItLogs(String text) throws IOException {
        NodeProcess likely = trainer();
        List<Callable<Boolean>> logged = new ArrayList<>();
        for (NodeProcess node : nodes()) {
            logged.add(node.logsNext(text));
        }
        CompletableFuture<?> asked = CompletableFuture.runAsync(() -> likely.api.call("POST", "/v1/models", ""));
        int trainer =
                eventually().pollInterval(Duration.ofMillis(5)).until(() -> firstThatHolds(logged), at -> at >= 0);
        asked.cancel(false);
        return nodes().get(trainer);
    }

    private static int firstThatHolds(List<Callable<Boolean>> conditions) throws Exception {
        for (int at = 0; at < conditions.size(); at++) {
            if (conditions.get(at).call()) {
                return at;
            }
        }
        return -1;
    }

    private void awaitNewModel(List<NodeProcess> on) {
        ApiClient api = on.get(on.size() - 1).api;
        long before = api.get("/v1/models").at("/items/0/version").asLong();
        api.call("POST", "/v1/models", "");
        on.forEach(node -> eventually()
                .pollInterval(Duration.ofMillis(150))
                .until(() -> node.api.get("/v1/models").path("active").asLong() > before));
    }

    private static void awaitProblem(NodeProcess node, String text) {
        eventually()
                .pollInterval(Duration.ofMillis(150))
                .until(() -> node.api.call("GET", "/health/ready", "").body().contains(text));
    }

    /** Waits until every ledger shows a batch that was begun after the fault. */
    private double secondsToRecover(Action fault) throws Exception {
        long struck = System.nanoTime();
        fault.run();
        int batch = traffic.batches() + 1;
        // The last is never the one behind the link.
        ApiClient api = nodes().stream()
                .filter(NodeProcess::isUp)
                .reduce((first, second) -> second)
                .orElseThrow()
                .api;
        for (String user : TrafficGenerator.LEDGERS) {
            eventually()
                    .pollInterval(Duration.ofMillis(150))
                    .failFast(traffic::check)
                    .until(() -> {
                        HttpResponse<String> reply = api.call("GET", "/v1/links?user=" + user, "");
                        return reply.statusCode() == 200
                                && TrafficGenerator.ledger(ApiClient.json(reply.body())) >= batch;
                    });
        }
        return (System.nanoTime() - struck) / 1e9;
    }

    private List<NodeProcess> nodes() {
        return deployment.nodes;
    }

    private interface Action {
        void run() throws Exception;
    }
}
