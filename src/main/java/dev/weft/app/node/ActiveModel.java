package dev.weft.app.node;

import dev.weft.model.Model;
import dev.weft.rank.Recommender;
import dev.weft.stream.control.ModelAnnouncement;
import dev.weft.stream.control.ModelRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The model that this node answers from: the pinned one or the newest, and failing that the newest that it can get. A
 * swap changes one reference, and a query that is under way finishes on the model that it started with.
 */
final class ActiveModel {
    private static final Logger LOG = LoggerFactory.getLogger(ActiveModel.class);

    /** How long a starting node waits for a model that it has heard of, before it answers without one. */
    private static final Duration GRACE = Duration.ofMinutes(1);

    private final ModelRegistry catalog;
    private final ModelFileCache shelf;
    private final Function<@Nullable Model, Recommender> recommenders;
    private final long startedNanos = System.nanoTime();
    private volatile Recommender recommender;
    private volatile @Nullable Loaded active;
    private volatile boolean ready;
    private volatile @Nullable String problem;

    /** A release, with its model in memory. */
    record Loaded(ModelAnnouncement release, Model model) {}

    ActiveModel(ModelRegistry catalog, ModelFileCache shelf, Function<@Nullable Model, Recommender> recommenders) {
        this.catalog = catalog;
        this.shelf = shelf;
        this.recommenders = recommenders;
        recommender = recommenders.apply(null);
    }

    Recommender recommender() {
        return recommender;
    }

    Optional<Loaded> active() {
        return Optional.ofNullable(active);
    }

    /** Whether the saved model, if there is one, has been loaded. */
    boolean isReady() {
        return ready;
    }

    /** What keeps this node from serving the model that it should, or null. */
    @Nullable
    String problem() {
        return problem;
    }

    /** Swaps to the model that the catalog prefers, if it can be had. */
    synchronized void follow() {
        List<ModelAnnouncement> preferred = catalog.byPreference();
        firstObtainable(preferred)
                .filter(best -> !isActive(best.release()))
                .ifPresent(best -> swap(best, recommenders.apply(best.model())));
        boolean lost = catalog.pinned().filter(pinned -> !isActive(pinned)).isPresent();
        problem = lost ? "the pinned model has not reached this node" : null;
        ready |= preferred.isEmpty() || active != null || System.nanoTime() - startedNanos > GRACE.toNanos();
    }

    /** Indexes a model that was trained here, waits until it is saved, has it announced to the cluster, and serves it. */
    void adopt(Loaded trained, Runnable awaitSaved, Runnable announce) {
        Recommender next = recommenders.apply(trained.model());
        awaitSaved.run();
        synchronized (this) {
            announce.run();
            if (catalog.pinned().isEmpty()) {
                swap(trained, next);
            }
        }
    }

    /** The first of the releases that is in memory already, or can be loaded. */
    synchronized Optional<Loaded> firstObtainable(List<ModelAnnouncement> releases) {
        for (ModelAnnouncement release : releases) {
            Optional<Loaded> loaded =
                    isActive(release) ? active() : shelf.obtain(release).map(model -> new Loaded(release, model));
            if (loaded.isPresent()) {
                return loaded;
            }
        }
        return Optional.empty();
    }

    private boolean isActive(ModelAnnouncement release) {
        return active().filter(loaded -> loaded.release().file().equals(release.file()))
                .isPresent();
    }

    private void swap(Loaded loaded, Recommender next) {
        recommender = next;
        active = loaded;
        ready = true;
        LOG.info("Serving model {}", loaded.release().version());
    }
}
