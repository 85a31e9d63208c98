package dev.weft.bench.rank;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.rank.query.CellChange;
import dev.weft.state.Cell;
import dev.weft.state.LiveState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The live state that some links leave, with no broker. It takes no other op. */
final class LinkLists implements LiveState {
    private final Map<List<String>, Cell> cells = new LinkedHashMap<>();
    private final Map<String, List<Link>> out = new HashMap<>();
    private final Map<String, List<Link>> in = new HashMap<>();
    private final Set<String> relations = new HashSet<>();

    LinkLists(List<Event> links) {
        links.forEach(link -> cells.put(
                key(link), cells.getOrDefault(key(link), Cell.ABSENT).apply(Op.ADD, link.weight(), link.time())));
        cells.forEach((key, cell) -> {
            for (int side = 0; side < 2; side++) {
                (side == 0 ? out : in)
                        .computeIfAbsent(key.get(side), absent -> new ArrayList<>())
                        .add(new Link(key.get(1 - side), key.get(2), cell.weight(), cell.first(), cell.last()));
            }
            relations.add(key.get(2));
        });
    }

    private static List<String> key(Event link) {
        return List.of(link.source(), link.target(), link.relation());
    }

    /** The state of a link's cell. */
    CellChange change(Event link) {
        return new CellChange(
                link.source(), link.target(), link.relation(), cells.getOrDefault(key(link), Cell.ABSENT));
    }

    @Override
    public Surroundings around(String user, int maxOut, int maxIn) {
        List<Link> from = out.getOrDefault(user, List.of());
        List<Link> to = in.getOrDefault(user, List.of());
        return new Surroundings(
                from.subList(0, Math.min(maxOut, from.size())),
                to.subList(0, Math.min(maxIn, to.size())),
                Set.of(),
                Set.of(),
                from.size() > maxOut,
                to.size() > maxIn);
    }

    @Override
    public Between between(String user, String other) {
        return new Between(with(out, user, other), with(in, user, other));
    }

    private static List<Link> with(Map<String, List<Link>> side, String user, String other) {
        return side.getOrDefault(user, List.of()).stream()
                .filter(link -> link.other().equals(other))
                .toList();
    }

    @Override
    public Standing standing(String user) {
        return Standing.GOOD;
    }

    @Override
    public Set<String> relations() {
        return relations;
    }
}
