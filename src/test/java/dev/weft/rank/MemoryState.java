package dev.weft.rank;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.state.Cell;
import dev.weft.state.LiveState;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The plainest live state: it takes events in the order of their times, and scans everything for each answer. */
final class MemoryState implements LiveState {
    private record Key(String source, String target, String relation) {
        boolean involves(String user) {
            return source.equals(user) || target.equals(user);
        }
    }

    private final Map<Key, Cell> cells = new LinkedHashMap<>();
    private final Set<Key> dismissals = new HashSet<>();
    private final Set<Key> blocks = new HashSet<>();
    private final Set<String> hidden = new HashSet<>();
    private final Map<String, Long> erasedAt = new HashMap<>();

    MemoryState(List<Event> events) {
        events.forEach(this::apply);
    }

    void apply(Event event) {
        String user = event.source();
        Key pair = new Key(user, event.target(), "");
        switch (event.op()) {
            case ADD, SET, REMOVE -> {
                Key key = new Key(user, event.target(), event.relation());
                cells.put(key, cells.getOrDefault(key, Cell.ABSENT).apply(event.op(), event.weight(), event.time()));
            }
            case DISMISS -> dismissals.add(pair);
            case BLOCK -> blocks.add(pair);
            case UNBLOCK -> blocks.remove(pair);
            case HIDE -> hidden.add(user);
            case UNHIDE -> hidden.remove(user);
            case ERASE -> {
                List.of(cells.keySet(), dismissals, blocks).forEach(keys -> keys.removeIf(key -> key.involves(user)));
                hidden.remove(user);
                erasedAt.put(user, event.time());
            }
        }
    }

    /** Applies an op after everything so far. */
    void now(Op op, String source, String target, String relation) {
        long newest = cells.values().stream().mapToLong(Cell::last).max().orElse(0);
        newest = erasedAt.values().stream().reduce(newest, Math::max);
        apply(Event.of(op, source, target, relation).at(newest + 1));
    }

    /** Whether the user has any live cell. */
    boolean exists(String user) {
        return cells.entrySet().stream()
                .anyMatch(cell -> cell.getValue().live() && cell.getKey().involves(user));
    }

    @Override
    public Surroundings around(String user, int maxOut, int maxIn) {
        Set<String> barred = new HashSet<>();
        dismissals.stream().filter(key -> key.source.equals(user)).forEach(key -> barred.add(key.target));
        blocks.stream()
                .filter(key -> key.involves(user))
                .forEach(key -> barred.add(key.source.equals(user) ? key.target : key.source));
        Set<Quiet> quiet = cells.keySet().stream()
                .filter(key -> key.source.equals(user) && cells.get(key).removed())
                .map(key -> new Quiet(key.target, key.relation))
                .collect(Collectors.toSet());
        return new Surroundings(
                side(user, Key::source, Key::target, maxOut),
                side(user, Key::target, Key::source, maxIn),
                barred,
                quiet);
    }

    private List<Link> side(String user, Function<Key, String> own, Function<Key, String> other, int limit) {
        return cells.entrySet().stream()
                .filter(entry -> own.apply(entry.getKey()).equals(user)
                        && entry.getValue().live())
                .limit(limit)
                .map(entry -> {
                    Cell cell = entry.getValue();
                    return new Link(
                            other.apply(entry.getKey()),
                            entry.getKey().relation,
                            cell.weight(),
                            cell.first(),
                            cell.last());
                })
                .toList();
    }

    @Override
    public boolean links(String source, String target, String relation) {
        return (relation == null ? relations() : Set.of(relation))
                .stream()
                        .anyMatch(each -> cells.getOrDefault(new Key(source, target, each), Cell.ABSENT)
                                .live());
    }

    @Override
    public Standing standing(String user) {
        return new Standing(hidden.contains(user), erasedAt.getOrDefault(user, NEVER));
    }

    @Override
    public Set<String> relations() {
        return cells.keySet().stream().map(Key::relation).collect(Collectors.toSet());
    }
}
