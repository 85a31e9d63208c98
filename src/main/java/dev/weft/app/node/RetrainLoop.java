package dev.weft.app.node;

import dev.weft.app.config.Settings;
import dev.weft.app.node.ActiveModel.Loaded;
import dev.weft.model.Model;
import dev.weft.model.ModelSummary;
import dev.weft.nort.Nort;
import dev.weft.stream.LoopThread;
import dev.weft.stream.control.ModelAnnouncement;
import dev.weft.stream.control.ModelRegistry;
import dev.weft.stream.control.ModelRegistry.TrainerState;
import dev.weft.stream.control.TrainerElection.Term;
import dev.weft.stream.ingest.CellFeed;
import dev.weft.train.Retrainer;
import dev.weft.train.Retrainer.Outcome;
import dev.weft.train.fit.TrainingMonitor;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The retrain loop, for one term as the cluster's trainer. One thread both takes in cells and trains on them. */
final class RetrainLoop {
    private static final Logger LOG = LoggerFactory.getLogger(RetrainLoop.class);
    private static final Duration POLL = Duration.ofMillis(50);
    private static final Duration PROGRESS_EVERY = Duration.ofSeconds(10);

    /** A first model waits for a pause in the events, so that it sees a whole file, but no longer than the next. */
    private static final Duration LULL = Duration.ofMillis(300);

    private static final Duration LONGEST_WAIT_FOR_LULL = Duration.ofSeconds(5);

    private final Settings.Models settings;
    private final Term term;
    private final CellFeed feed;
    private final ModelRegistry catalog;
    private final ModelFileCache shelf;
    private final ActiveModel serving;
    private final Retrainer retrainer;
    private final BooleanSupplier ingestAtRest;

    /** The newest good model, which is not the one that serves while another is pinned. */
    private @Nullable Model latest;

    private boolean owesModel;
    private boolean yielding;
    private long answered;

    private volatile boolean tuning;
    private Instant lastRun;
    private Instant lastLogged = Instant.now();
    private Instant lastChange = Instant.now();
    private Instant lastEmpty = Instant.now();

    RetrainLoop(
            Settings all,
            Term term,
            CellFeed feed,
            ModelRegistry catalog,
            ModelFileCache shelf,
            ActiveModel serving,
            BooleanSupplier ingestAtRest) {
        this.ingestAtRest = ingestAtRest;
        settings = all.models();
        this.term = term;
        this.feed = feed;
        this.catalog = catalog;
        this.shelf = shelf;
        this.serving = serving;
        retrainer = new Retrainer(all.training(), new Watcher());
        List<ModelAnnouncement> accepted = catalog.accepted();
        latest = serving.firstObtainable(accepted).map(Loaded::model).orElse(null);
        // The last trainer may have died between announcing a model and shipping it.
        owesModel =
                latest == null || latest.summary().version() != accepted.get(0).version();
        lastRun =
                latest == null ? Instant.now() : Instant.parse(latest.summary().trainedAt());
        answered = catalog.trainerState().answered();
    }

    /** Returns when the term is over. */
    void run() {
        LOG.info("This node trains, on the {} kernel", Nort.kernel());
        catalog.report(term, new TrainerState(false, catalog.trainerState().failure(), answered));
        while (!term.isOver()) {
            if (feed.poll(POLL)) {
                lastChange = Instant.now();
            }
            if (feed.table().cells() == 0) {
                lastEmpty = Instant.now();
            }
            long request = catalog.retrainRequest();
            boolean wanted = request > answered || isTimeForFirstModel();
            if (wanted || hasPassed(settings.retrainEvery(), lastRun)) {
                retrain(wanted, request);
            } else if (latest != null && retrainer.wantsTuning(latest)) {
                tune(latest);
            }
        }
    }

    private boolean isTimeForFirstModel() {
        if (!owesModel || feed.table().cells() == 0) {
            return false;
        }
        if (hasPassed(LONGEST_WAIT_FOR_LULL, lastEmpty)) {
            return true;
        }
        if (!hasPassed(LULL, lastChange)) {
            return false;
        }
        // A backlog is committed in long strides, and the gap between two of them is no lull.
        lastChange = Instant.now();
        return ingestAtRest.getAsBoolean();
    }

    private void retrain(boolean wanted, long request) {
        feed.catchUp();
        boolean anything = latest != null || feed.table().cells() > 0;
        answered = request;
        if (anything && (wanted || retrainer.isDue(feed.table(), latest))) {
            owesModel = false;
            attempt(version -> retrainer.retrain(feed.table(), latest, version));
        }
        lastRun = Instant.now();
    }

    private void tune(Model from) {
        feed.catchUp();
        tuning = true;
        try {
            attempt(version -> retrainer.tune(feed.table(), from, version));
        } finally {
            tuning = false;
        }
    }

    /** Trains and publishes. A failure leaves the last model serving. */
    private void attempt(LongFunction<Outcome> run) {
        // Only a first model is urgent.
        if (latest != null && !yielding) {
            ThreadPriority.raise();
            yielding = true;
        }
        TrainerState before = catalog.trainerState();
        // The request counts as answered only at the end, so that a successor takes it up if this node dies.
        catalog.report(term, new TrainerState(true, before.failure(), before.answered()));
        LOG.info(
                "{} on {} cells", tuning ? "Tuning" : "Retraining", feed.table().cells());
        lastLogged = Instant.now();
        String failure = null;
        try {
            long version = 1
                    + catalog.releases().stream()
                            .mapToLong(ModelAnnouncement::version)
                            .max()
                            .orElse(0);
            publish(run.apply(version));
        } catch (CancellationException cancelled) {
            return;
        } catch (RuntimeException | OutOfMemoryError e) {
            if (term.isOver() || Thread.currentThread().isInterrupted()) {
                throw e;
            }
            failure = e instanceof OutOfMemoryError
                    ? "the heap is too small: raise -Xmx in JAVA_OPTS, or lower --rank"
                    : LoopThread.describe(e);
            LOG.warn("The retrain failed, and the last model goes on serving: {}", failure);
            LOG.debug("Its failure in full", e);
        }
        catalog.report(term, new TrainerState(false, failure, answered));
    }

    private void publish(Outcome outcome) {
        Model model = outcome.model();
        ModelSummary summary = model.summary();
        ModelAnnouncement release =
                new ModelAnnouncement(summary, ModelFileCache.newFileName(summary.version()), outcome.rejection());
        Runnable announce = () -> catalog.announce(term, release, settings.keep());
        if (outcome.rejection() != null) {
            LOG.warn("Model {} will not serve: {}", summary.version(), outcome.rejection());
            announce.run();
            return;
        }
        LOG.info(String.format(
                Locale.ROOT,
                "Trained model %d on %,d cells in %.2f s: %s start, %d iterations%s",
                summary.version(),
                summary.cells(),
                summary.seconds(),
                summary.warmStart() ? "warm" : "cold",
                summary.iterations(),
                tuning ? ", tuned" : ""));
        // Saved while it is indexed, and before it serves: a model that anyone has seen is there after a crash.
        CompletableFuture<?> saved =
                CompletableFuture.runAsync(() -> shelf.save(release, model), work -> new Thread(work, "save").start());
        serving.adopt(new Loaded(release, model), saved::join, announce);
        latest = model;
    }

    private static boolean hasPassed(Duration time, Instant since) {
        return Duration.between(since, Instant.now()).compareTo(time) >= 0;
    }

    /** Logs long runs now and then. Tuning gives way to a retrain that someone asked for, and starts again later. */
    private final class Watcher implements TrainingMonitor {
        @Override
        public void progress(String stage, int done, int total) {
            if (hasPassed(PROGRESS_EVERY, lastLogged)) {
                LOG.info("Still {}, at step {}{}", stage, done, total > 0 ? " of at most " + total : "");
                lastLogged = Instant.now();
            }
        }

        @Override
        public boolean cancelled() {
            return Thread.currentThread().isInterrupted()
                    || term.isOver()
                    || (tuning && catalog.retrainRequest() > answered);
        }
    }
}
