package dev.weft.stream.control;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * The cluster's models, and what its operator and its trainer have said. The trainer alone writes releases, and a pin
 * has a key of its own, so neither can undo the other.
 */
public final class ModelRegistry {
    private static final String RELEASE = "release/";
    private static final String PARCEL = "parcel/";
    private static final String PIN = "pin";
    private static final String RETRAIN = "retrain";
    private static final String TRAINER = "trainer";

    private final ControlLog log;

    /**
     * What the trainer is doing.
     *
     * @param failure why the last run failed, or what went wrong with its model; null if all is well
     * @param answered the last {@linkplain #retrainRequest request} that a finished run has covered
     */
    public record TrainerState(boolean training, @Nullable String failure, long answered) {}

    public ModelRegistry(ControlLog log) {
        this.log = log;
    }

    /** The newest first. */
    public List<ModelAnnouncement> releases() {
        return log.all(RELEASE, ModelAnnouncement.class).stream()
                .sorted(Comparator.comparingLong(ModelAnnouncement::version).reversed())
                .toList();
    }

    /** The releases that may serve, the newest first. */
    public List<ModelAnnouncement> accepted() {
        return releases().stream()
                .filter(release -> release.rejection() == null)
                .toList();
    }

    /** The same, but with the pinned one first. */
    public List<ModelAnnouncement> byPreference() {
        return Stream.concat(pinned().stream(), accepted().stream()).distinct().toList();
    }

    public Optional<ModelAnnouncement> pinned() {
        return log.get(PIN, Long.class).flatMap(version -> log.get(RELEASE + version, ModelAnnouncement.class));
    }

    public void pin(long version) {
        log.put(PIN, version);
    }

    public void unpin() {
        log.put(PIN, null);
    }

    public void requestRetrain() {
        log.put(RETRAIN, true);
    }

    /** A number that grows with every request, from -1. */
    public long retrainRequest() {
        return log.offsetOf(RETRAIN);
    }

    public TrainerState trainerState() {
        return log.get(TRAINER, TrainerState.class).orElse(new TrainerState(false, null, -1));
    }

    public void report(TrainerElection.Term term, TrainerState state) {
        term.commit(List.of(log.record(TRAINER, state)));
    }

    /**
     * Adds a release, and drops the oldest in the same transaction.
     *
     * @param keep how many good releases stay, beside a pinned one; as many rejected ones stay too
     */
    public void announce(TrainerElection.Term term, ModelAnnouncement release, int keep) {
        List<ProducerRecord<byte[], byte[]>> changes = new ArrayList<>();
        changes.add(log.record(RELEASE + release.version(), release));
        Optional<ModelAnnouncement> pinned = pinned();
        releases().stream()
                .filter(old -> (old.rejection() == null) == (release.rejection() == null))
                .skip(keep - 1L)
                .filter(old -> !pinned.equals(Optional.of(old)))
                .forEach(old -> {
                    changes.add(log.record(RELEASE + old.version(), null));
                    changes.add(log.record(PARCEL + old.file(), null));
                });
        term.commit(changes);
    }

    Optional<ModelChunkRange> parcel(ModelAnnouncement release) {
        return log.get(PARCEL + release.file(), ModelChunkRange.class);
    }

    void putParcel(ModelAnnouncement release, @Nullable ModelChunkRange parcel) {
        log.put(PARCEL + release.file(), parcel);
    }
}
