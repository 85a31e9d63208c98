package dev.weft.train;

import dev.weft.event.Event;
import dev.weft.model.Model;
import dev.weft.train.data.CellTable;
import dev.weft.train.fit.TrainSettings;
import dev.weft.train.fit.TrainingMonitor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Seeded events with a structure that a model must find: users link within their community of {@value #SIZE}. */
public final class Communities {
    public static final int SIZE = 60;
    public static final long START = 1_600_000_000_000L;
    public static final long STEP = Duration.ofMinutes(10).toMillis();

    private Communities() {}

    /** Ten events a user, in the relations follow and message. User {@code c2u7} is the seventh of community 2. */
    public static List<Event> events(int communities, long seed) {
        Random random = new Random(seed);
        List<Event> events = new ArrayList<>();
        while (events.size() < 10 * SIZE * communities) {
            int community = random.nextInt(communities);
            String source = user(community, random.nextInt(SIZE));
            String target = user(community, (int) (SIZE * Math.pow(random.nextDouble(), 2)));
            if (!source.equals(target)) {
                String relation = random.nextInt(3) == 0 ? "message" : "follow";
                events.add(Event.link(source, target, relation).at(START + STEP * events.size()));
            }
        }
        return events;
    }

    public static String user(int community, int member) {
        return "c" + community + "u" + member;
    }

    public static CellTable table(List<Event> events) {
        CellTable table = new CellTable();
        events.forEach(table::apply);
        return table;
    }

    /** Untuned and of rank 8, which is quick, unless the names and values given say otherwise. */
    public static TrainSettings settings(String... namesAndValues) {
        Map<String, String> values = new HashMap<>(Map.of("tune", "false", "rank", "8", "threads", "1"));
        for (int at = 0; at < namesAndValues.length; at += 2) {
            values.put(namesAndValues[at], namesAndValues[at + 1]);
        }
        return TrainSettings.parse(values);
    }

    public static Model train(List<Event> events, String... namesAndValues) {
        return new Trainer(settings(namesAndValues), TrainingMonitor.SILENT).train(table(events), null);
    }
}
