package dev.weft.bench.support;

import it.unimi.dsi.fastutil.longs.Long2DoubleLinkedOpenHashMap;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A file's events summed into numbered cells, for methods that know nothing of ids.
 *
 * @param all in the order of their first events
 */
public record Cells(List<String> users, List<String> relations, List<Cell> all) {
    /** The three indices point into {@link #users} and {@link #relations}. */
    public record Cell(int source, int target, int relation, double weight) {}

    private static final int USER_BITS = 26;
    private static final long USER_MASK = (1L << USER_BITS) - 1;

    public static Cells read(Path file) throws IOException {
        Map<String, Integer> users = new LinkedHashMap<>();
        Map<String, Integer> relations = new LinkedHashMap<>();
        Long2DoubleLinkedOpenHashMap weights = new Long2DoubleLinkedOpenHashMap();
        Events.read(file, event -> {
            long key = (number(relations, event.relation()) << USER_BITS) | number(users, event.source());
            weights.addTo((key << USER_BITS) | number(users, event.target()), event.weight());
        });
        List<Cell> cells = weights.long2DoubleEntrySet().stream()
                .map(entry -> new Cell(
                        (int) ((entry.getLongKey() >>> USER_BITS) & USER_MASK),
                        (int) (entry.getLongKey() & USER_MASK),
                        (int) (entry.getLongKey() >>> (2 * USER_BITS)),
                        entry.getDoubleValue()))
                .toList();
        return new Cells(List.copyOf(users.keySet()), List.copyOf(relations.keySet()), cells);
    }

    private static long number(Map<String, Integer> numbers, String name) {
        return numbers.computeIfAbsent(name, unused -> numbers.size());
    }
}
