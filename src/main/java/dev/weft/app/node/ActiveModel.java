package dev.weft.app.node;

import dev.weft.model.Model;
import dev.weft.rank.Recommender;
import dev.weft.rank.query.CellChange;
import dev.weft.stream.control.ModelAnnouncement;
import dev.weft.stream.control.ModelRegistry;
import dev.weft.stream.topology.UnavailableException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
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

    private final ModelRegistry registry;
    private final ModelFileCache files;
    private final Function<@Nullable Model, Recommender> recommenders;
    private final long startedNanos = System.nanoTime();
    private final RecentChanges recent;
    private final AtomicReference<Serving> serving;
    private volatile boolean ready;
    private volatile @Nullable String problem;

    /** An announced model, opened. */
    record Loaded(ModelAnnouncement announcement, Model model) {}

    /**
     * What answers queries.
     *
     * @param loaded null before the first model
     * @param base knows the model alone
     * @param current knows the cells that have changed since, too
     */
    record Serving(@Nullable Loaded loaded, Recommender base, Recommender current) {}

    ActiveModel(
            ModelRegistry registry,
            ModelFileCache files,
            RecentChanges recent,
            Function<@Nullable Model, Recommender> recommenders) {
        this.registry = registry;
        this.files = files;
        this.recent = recent;
        this.recommenders = recommenders;
        Recommender none = recommenders.apply(null);
        serving = new AtomicReference<>(new Serving(null, none, none));
    }

    Serving now() {
        return Objects.requireNonNull(serving.get());
    }

    Optional<Loaded> active() {
        return Optional.ofNullable(now().loaded);
    }

    /**
     * Has a model follow these changes, which are all since its cut, unless another has taken its place meanwhile.
     *
     * @return false if that must wait for the stores, which say who is hidden or erased
     */
    boolean refresh(Serving before, List<CellChange> changes) {
        try {
            serving.compareAndSet(before, following(before.loaded, before.base, changes));
            return true;
        } catch (UnavailableException restoring) {
            return false;
        }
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

    /** Swaps to the model that the registry prefers, if it can be had. */
    synchronized void follow() {
        List<ModelAnnouncement> preferred = registry.byPreference();
        firstObtainable(preferred)
                .filter(best -> !isActive(best.announcement()))
                .ifPresent(best -> swap(best, recommenders.apply(best.model())));
        problem = preferred.stream()
                .findFirst()
                .filter(best -> !isActive(best))
                .flatMap(this::whyNotActive)
                .orElse(null);
        ready |= preferred.isEmpty() || active().isPresent() || System.nanoTime() - startedNanos > GRACE.toNanos();
    }

    /** Indexes a model that was trained here, has it announced to the cluster, and serves it. */
    void adopt(Loaded trained, Runnable announce) {
        Recommender next = recommenders.apply(trained.model());
        synchronized (this) {
            announce.run();
            if (registry.pinned().isEmpty()) {
                swap(trained, next);
            }
        }
    }

    /** The first of the models that is open already, or can be opened. */
    synchronized Optional<Loaded> firstObtainable(List<ModelAnnouncement> announcements) {
        for (ModelAnnouncement announcement : announcements) {
            Optional<Loaded> loaded = isActive(announcement)
                    ? active()
                    : files.obtain(announcement).map(model -> new Loaded(announcement, model));
            if (loaded.isPresent()) {
                return loaded;
            }
        }
        return Optional.empty();
    }

    private Optional<String> whyNotActive(ModelAnnouncement best) {
        return files.whyUnreadable(best)
                .map(why -> "model " + best.version() + " cannot be opened on this node: " + why)
                .or(() -> registry.pinned().map(pinned -> "the pinned model has not reached this node"));
    }

    private boolean isActive(ModelAnnouncement announcement) {
        return active().filter(loaded -> loaded.announcement().file().equals(announcement.file()))
                .isPresent();
    }

    private void swap(Loaded loaded, Recommender next) {
        // With what has changed since its cut, or a newcomer would drop out of lists for a moment.
        ModelAnnouncement.Cut cut = loaded.announcement().cut();
        try {
            serving.set(following(loaded, next, cut == null ? List.of() : recent.since(cut.offsets())));
        } catch (UnavailableException restoring) {
            serving.set(new Serving(loaded, next, next));
        }
        ready = true;
        LOG.info("Serving model {}", loaded.announcement().version());
    }

    private static Serving following(@Nullable Loaded loaded, Recommender base, List<CellChange> changes) {
        return new Serving(loaded, base, changes.isEmpty() ? base : base.following(changes));
    }
}
