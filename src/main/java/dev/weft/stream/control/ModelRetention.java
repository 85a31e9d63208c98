package dev.weft.stream.control;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which models stay. The newest do, and a pinned one. Behind them, so does the last model of each of the latest hours
 * and days that had one: with its file while the limits allow, and otherwise as figures alone, which name no user.
 *
 * @param newest how many of the newest good models stay, and how many rejected ones
 * @param historyBytes for the files of the hourly and daily models together
 * @param erasureGrace the age up to which such a file may hold a user who has since been erased
 */
public record ModelRetention(int newest, int hourly, int daily, long historyBytes, Duration erasureGrace) {
    /** What stays of a model. */
    enum Kept {
        /** Its file on the nodes, and its copy in Kafka. */
        SHIPPED,
        /** Kafka can drop only the start of a topic, so an old model there would hold all that came after it. */
        ON_DISK,
        FIGURES
    }

    /** Keeps at least two of the newest, since other nodes may still be reading the last model when the next comes. */
    public ModelRetention inCluster() {
        return new ModelRetention(Math.max(2, newest), hourly, daily, historyBytes, erasureGrace);
    }

    /**
     * What stays of each model, by version. Of the others, nothing does.
     *
     * @param models the newest first
     * @param fileless the versions of which only figures are left
     * @param holdsErased whether a user may have been erased since a model was trained
     */
    Map<Long, Kept> plan(
            List<ModelAnnouncement> models,
            Set<Long> fileless,
            Optional<Long> pinned,
            Predicate<ModelAnnouncement> holdsErased,
            Instant now) {
        Map<Long, Kept> plan = new HashMap<>();
        List<ModelAnnouncement> good =
                models.stream().filter(model -> model.rejection() == null).toList();
        Stream.concat(
                        models.stream()
                                .filter(model -> model.rejection() != null)
                                .limit(newest),
                        good.stream().limit(newest))
                .map(ModelAnnouncement::version)
                .forEach(version -> plan.put(version, fileless.contains(version) ? Kept.FIGURES : Kept.SHIPPED));
        pinned.filter(version -> !fileless.contains(version)).ifPresent(version -> plan.put(version, Kept.SHIPPED));
        long room = historyBytes;
        for (ModelAnnouncement model :
                inTurn(lastOfEach(good, ChronoUnit.HOURS, hourly), lastOfEach(good, ChronoUnit.DAYS, daily))) {
            if (!plan.containsKey(model.version())) {
                boolean onDisk = !fileless.contains(model.version())
                        && model.bytes() > 0
                        && model.bytes() <= room
                        && (trainedAt(model).plus(erasureGrace).isAfter(now) || !holdsErased.test(model));
                plan.put(model.version(), onDisk ? Kept.ON_DISK : Kept.FIGURES);
                room -= onDisk ? model.bytes() : 0;
            }
        }
        return plan;
    }

    private static List<ModelAnnouncement> lastOfEach(
            List<ModelAnnouncement> newestFirst, ChronoUnit period, int count) {
        Map<Instant, ModelAnnouncement> last = new LinkedHashMap<>();
        newestFirst.forEach(model -> last.putIfAbsent(trainedAt(model).truncatedTo(period), model));
        return last.values().stream().limit(count).toList();
    }

    /** Alternates, so that the hourly files do not take all the room from the daily ones. */
    private static List<ModelAnnouncement> inTurn(List<ModelAnnouncement> hours, List<ModelAnnouncement> days) {
        return IntStream.range(0, Math.max(hours.size(), days.size()))
                .boxed()
                .flatMap(at -> Stream.of(hours, days)
                        .filter(series -> at < series.size())
                        .map(series -> series.get(at)))
                .toList();
    }

    private static Instant trainedAt(ModelAnnouncement model) {
        return Instant.parse(model.summary().trainedAt());
    }
}
