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

/** A node's dealings with models. A thread each follows the registry, follows new links, ships, and trains when it may. */
final class ModelManager implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ModelManager.class);
    private static final Duration TICK = Duration.ofMillis(200);
    private static final Duration LOOK_AGAIN = Duration.ofSeconds(5);

    private final Settings settings;
    private final Topics topics;
    private final ControlLog control;
    private final IngestService ingest;
    private final ModelRegistry registry;
    private final ModelTransfer transfer;
    private final ModelFileCache files;
    private final ActiveModel serving;
    private final ModelShipper shipper;
    private final @Nullable LinkFollower follower;
    private final @Nullable TrainerElection election;
    private final List<LoopThread> threads = new ArrayList<>();
    private long followedTo = -1;

    ModelManager(Settings settings, DataFolder folder, Topics topics, ControlLog control, IngestService ingest) {
        this.settings = settings;
        this.topics = topics;
        this.control = control;
        this.ingest = ingest;
        registry = new ModelRegistry(control);
        transfer = new ModelTransfer(topics, registry);
        files = new ModelFileCache(folder.models(), transfer);
        RecentChanges recent = new RecentChanges(settings.models().followCells());
        serving = new ActiveModel(
                registry, files, recent, model -> new Recommender(model, ingest.live(), settings.ranking()));
        shipper = new ModelShipper(
                registry, transfer, files, serving, () -> !ingest.peers().isEmpty());
        follower = recent.limit() > 0 ? new LinkFollower(topics, serving, recent) : null;
        election = settings.models().train() ? new TrainerElection(topics, control, folder.nodeId()) : null;
        threads.add(LoopThread.start("models", this::follow));
        threads.add(LoopThread.start("shipping", () -> {
            Thread.sleep(TICK.toMillis());
            shipper.shipActive();
        }));
        Optional.ofNullable(election)
                .ifPresent(candidacy -> threads.add(LoopThread.start("trainer", () -> trainWhileElected(candidacy))));
    }

    boolean isReady() {
        return serving.isReady();
    }

    List<String> problems() {
        return Stream.of(isReady() ? null : "this node is loading its model", serving.problem(), files.problem())
                .filter(Objects::nonNull)
                .toList();
    }

    Recommender recommender() {
        if (!isReady()) {
            throw HttpProblem.unavailable("this node is loading its model");
        }
        return serving.now().current();
    }

    ModelHistory history() {
        ModelRegistry.TrainerState trainer = registry.trainerState();
        Optional<ModelAnnouncement> active = serving.active().map(Loaded::announcement);
        return new ModelHistory(
                registry.history().stream()
                        .map(model -> new ModelHistory.Entry(
                                model.summary(),
                                model.rejection(),
                                registry.mayServe(model),
                                trainedOn(model),
                                model.bytes()))
                        .toList(),
                active.map(ModelAnnouncement::summary).orElse(null),
                registry.pinned().isPresent(),
                isTrainer(),
                trainer.training(),
                trainer.failure(),
                active.map(ModelManager::trainedOn).orElse(null),
                new ModelHistory.ModelTraffic(files.savedBytes(), transfer.shippedBytes(), transfer.receivedBytes()));
    }

    /** Whether the last model could not be saved. */
    boolean cannotSave() {
        return files.problem() != null;
    }

    /** The size of the model that serves, or 0. */
    long activeBytes() {
        return serving.active().map(loaded -> loaded.announcement().bytes()).orElse(0L);
    }

    void retrain() {
        registry.requestRetrain();
    }

    /** Returns once this node serves the model, unless another node has yet to ship it. */
    void activate(long version) {
        ModelAnnouncement announcement = registry.history().stream()
                .filter(kept -> kept.version() == version)
                .findAny()
                .orElseThrow(() -> HttpProblem.notFound(
                        "there is no model " + version + ": GET /v1/models lists those that are kept"));
        if (announcement.rejection() != null) {
            throw HttpProblem.conflict(
                    "model " + version + " was rejected, and its file was not kept: " + announcement.rejection());
        }
        if (!registry.mayServe(announcement)) {
            throw HttpProblem.conflict(
                    "only the figures of model " + version + " are kept: choose one that is restorable");
        }
        if (ingest.peers().isEmpty()
                && serving.firstObtainable(List.of(announcement)).isEmpty()) {
            throw HttpProblem.conflict("the file of model " + version + " is lost or damaged: choose another");
        }
        registry.pin(version);
        serving.follow();
    }

    void unpin() {
        registry.unpin();
        serving.follow();
    }

    @Override
    public void close() {
        threads.forEach(LoopThread::close);
        Optional.ofNullable(follower).ifPresent(LinkFollower::close);
        Optional.ofNullable(election).ifPresent(TrainerElection::close);
    }

    private static ModelHistory.@Nullable TrainedOn trainedOn(ModelAnnouncement model) {
        return model.cut() == null
                ? null
                : new ModelHistory.TrainedOn(model.cut().events(), model.cut().pending());
    }

    private boolean isTrainer() {
        return election != null && election.isElected();
    }

    private void follow() throws InterruptedException {
        followedTo = control.awaitChange(followedTo, LOOK_AGAIN);
        serving.follow();
        files.keepOnly(registry.announced());
        if (isTrainer()) {
            transfer.trim();
        }
    }

    /** The cells are read in only by the node that is elected, and are kept from one term to the next while it is. */
    private void trainWhileElected(TrainerElection candidacy) throws InterruptedException {
        Thread.sleep(TICK.toMillis());
        if (!candidacy.isElected()) {
            return;
        }
        try (CellFeed feed = new CellFeed(topics, settings.store().quietPeriod())) {
            var publisher = new ModelPublisher(settings.models().retention(), registry, files, serving, shipper, feed);
            for (var term = candidacy.beginTerm(); term.isPresent(); term = candidacy.beginTerm()) {
                try (TrainerElection.Term held = term.get()) {
                    new RetrainLoop(settings, held, publisher, new IngestProgress(ingest, control)).run();
                } catch (CancellationException deposed) {
                    LOG.info("This node's term as the trainer is over");
                }
            }
        }
    }
}
