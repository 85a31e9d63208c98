package dev.weft.app.node;

import dev.weft.event.Event;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Links among users {@code a0} to {@code a29} and among {@code b0} to {@code b29}, and none between the two. */
final class Communities {
    static final int SIZE = 30;
    static final String RELATION = "follow";

    private Communities() {}

    static Event[] links(int count, long seed) {
        Random random = new Random(seed);
        return Stream.generate(() -> random.nextBoolean() ? "a" : "b")
                .map(side -> Event.link(side + random.nextInt(SIZE), side + random.nextInt(SIZE), RELATION))
                .limit(count)
                .toArray(Event[]::new);
    }

    static List<String> users() {
        return Stream.of("a", "b")
                .flatMap(side ->
                        Stream.iterate(0, index -> index + 1).limit(SIZE).map(index -> side + index))
                .toList();
    }
}
