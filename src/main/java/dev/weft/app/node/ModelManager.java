package dev.weft.app.node;

import dev.weft.app.config.Settings;
import dev.weft.app.node.ActiveModel.Loaded;
import dev.weft.http.api.HttpProblem;
import dev.weft.http.api.ModelHistory;
import dev.weft.rank.Recommender;
import dev.weft.stream.LoopThread;
import dev.weft.stream.Topics;
import dev.weft.stream.control.ControlLog;
import dev.weft.stream.control.ModelAnnouncement;
import dev.weft.stream.control.ModelRegistry;
import dev.weft.stream.control.ModelTransfer;
import dev.weft.stream.control.TrainerElection;
import dev.weft.stream.ingest.CellFeed;
import dev.weft.stream.ingest.IngestService;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's dealings with models, on three threads: one follows the catalog, one ships, and one trains when it may. */
final class ModelManager implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ModelManager.class);
    private static final Duration TICK = Duration.ofMillis(200);
    private static final Duration LOOK_AGAIN = Duration.ofSeconds(5);

    private final Settings settings;
    private final Topics topics;
    private final ControlLog control;
    private final IngestService ingest;
    private final ModelRegistry catalog;
    private final ModelTransfer courier;
    private final ModelFileCache shelf;
    private final ActiveModel serving;
    private final @Nullable TrainerElection seat;
    private final List<LoopThread> workers = new ArrayList<>();
    private long followedTo = -1;

    ModelManager(Settings settings, DataFolder folder, Topics topics, ControlLog control, IngestService ingest) {
        this.settings = settings;
        this.topics = topics;
        this.control = control;
        this.ingest = ingest;
        catalog = new ModelRegistry(control);
        courier = new ModelTransfer(topics, catalog);
        shelf = new ModelFileCache(folder.models(), courier);
        serving = new ActiveModel(catalog, shelf, model -> new Recommender(model, ingest.live(), settings.ranking()));
        seat = settings.models().train() ? new TrainerElection(topics, control, folder.nodeId()) : null;
        workers.add(LoopThread.start("models", this::follow));
        workers.add(LoopThread.start("courier", this::ship));
        Optional.ofNullable(seat)
                .ifPresent(bid -> workers.add(LoopThread.start("trainer", () -> trainWhileSeated(bid))));
    }

    boolean isReady() {
        return serving.isReady();
    }

    List<String> problems() {
        return Stream.of(isReady() ? null : "this node is loading its model", serving.problem(), shelf.problem())
                .filter(Objects::nonNull)
                .toList();
    }

    Recommender recommender() {
        if (!isReady()) {
            throw HttpProblem.unavailable("this node is loading its model");
        }
        return serving.recommender();
    }

    ModelHistory history() {
        ModelRegistry.TrainerState trainer = catalog.trainerState();
        return new ModelHistory(
                catalog.releases().stream()
                        .map(release -> new ModelHistory.Entry(release.summary(), release.rejection()))
                        .toList(),
                serving.active().map(loaded -> loaded.release().summary()).orElse(null),
                catalog.pinned().isPresent(),
                isTrainer(),
                trainer.training(),
                trainer.failure());
    }

    void retrain() {
        catalog.requestRetrain();
    }

    /** Returns once this node serves the model, unless another node has yet to ship it. */
    void activate(long version) {
        ModelAnnouncement release = catalog.releases().stream()
                .filter(kept -> kept.version() == version)
                .findAny()
                .orElseThrow(() -> HttpProblem.notFound(
                        "there is no model " + version + ": GET /v1/models lists those that are kept"));
        if (release.rejection() != null) {
            throw HttpProblem.conflict(
                    "model " + version + " was rejected, and its file was not kept: " + release.rejection());
        }
        if (ingest.peers().isEmpty()
                && serving.firstObtainable(List.of(release)).isEmpty()) {
            throw HttpProblem.conflict("the file of model " + version + " is lost or damaged: choose another");
        }
        catalog.pin(version);
        serving.follow();
    }

    void release() {
        catalog.unpin();
        serving.follow();
    }

    @Override
    public void close() {
        workers.forEach(LoopThread::close);
        Optional.ofNullable(seat).ifPresent(TrainerElection::close);
    }

    private boolean isTrainer() {
        return seat != null && seat.isHeld();
    }

    private void follow() throws InterruptedException {
        followedTo = control.awaitChange(followedTo, LOOK_AGAIN);
        serving.follow();
        shelf.keepOnly(catalog.releases());
        if (isTrainer()) {
            courier.trim();
        }
    }

    /** A node that is alone ships nothing: a model can be hundreds of megabytes, every minute. */
    private void ship() throws InterruptedException {
        Thread.sleep(TICK.toMillis());
        Optional<Loaded> unshipped =
                serving.active().filter(active -> !ingest.peers().isEmpty() && !courier.hasShipped(active.release()));
        if (unshipped.isPresent()) {
            try {
                courier.ship(unshipped.get().release(), unshipped.get().model());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    /** The cells are read in only by the node that has the seat, and are kept from one term to the next while it does. */
    private void trainWhileSeated(TrainerElection bid) throws InterruptedException {
        Thread.sleep(TICK.toMillis());
        if (!bid.isHeld()) {
            return;
        }
        try (CellFeed feed = new CellFeed(topics)) {
            for (var term = bid.beginTerm(); term.isPresent(); term = bid.beginTerm()) {
                try (TrainerElection.Term held = term.get()) {
                    new RetrainLoop(settings, held, feed, catalog, shelf, serving, ingest::isAtRest).run();
                } catch (CancellationException deposed) {
                    LOG.info("This node's term as the trainer is over");
                }
            }
        }
    }
}
