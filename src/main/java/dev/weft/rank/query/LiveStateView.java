package dev.weft.rank.query;

import dev.weft.model.IdDictionary;
import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.state.LiveState;
import dev.weft.state.LiveState.Link;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Live state, put in a model's numbers. */
public record LiveStateView(Model model, LiveState live) implements StateView {
    private static final Comparator<UserLinks.Tie> ORDER =
            Comparator.comparingLong(tie -> (long) tie.other() << 32 | tie.relation());

    @Override
    public UserLinks ego(String user, @Nullable String relation) {
        LiveState.Surroundings around = live.around(user, UserLinks.MAX_OUT, UserLinks.MAX_IN);
        Set<String> barred = around.quiet().isEmpty() ? around.barred() : new HashSet<>(around.barred());
        for (LiveState.Quiet quiet : around.quiet()) {
            if (relation == null || relation.equals(quiet.relation())) {
                barred.add(quiet.target());
            }
        }
        Reading reading = new Reading(user, model.row(user, live.standing(user).erasedAt()));
        IntSet linked = new IntOpenHashSet();
        for (Link link : around.out()) {
            int other = reading.add(link, true);
            if (relation == null || relation.equals(link.relation())) {
                linked.add(other);
            }
        }
        for (Link link : around.in()) {
            reading.add(link, false);
        }
        boolean changed = reading.changed
                || lostCells(model.graph(), reading.row, around.out().size(), UserLinks.MAX_OUT)
                || lostCells(model.graph().reversed(), reading.row, around.in().size(), UserLinks.MAX_IN);
        boolean cut = around.out().size() >= UserLinks.MAX_OUT;
        return new UserLinks(
                user, reading.row, reading.ties(), List.copyOf(reading.guests.keySet()), linked, barred, cut, changed);
    }

    private static boolean lostCells(LinkGraph graph, int row, int liveCells, int limit) {
        if (row == IdDictionary.ABSENT || liveCells >= limit) {
            return false;
        }
        int cells = graph.end(row) - graph.start(row);
        // Live state need not list a self-link on both sides.
        for (int cell = graph.find(row, row, LinkGraph.ANY); cell >= 0 && cell < graph.end(row); cell++) {
            cells -= graph.target(cell) == row ? 1 : 0;
        }
        return liveCells < cells;
    }

    /** One user's cells on their way from names to numbers. */
    private final class Reading {
        final String user;
        final int row;
        final Map<String, Integer> guests = new LinkedHashMap<>();
        final List<UserLinks.Tie> halves = new ArrayList<>();
        boolean changed;

        Reading(String user, int row) {
            this.user = user;
            this.row = row;
        }

        /** Returns the other user's number. */
        int add(Link link, boolean out) {
            if (link.other().equals(user)) {
                return row;
            }
            int relation = model.relations().number(link.relation());
            int other = model.users().number(link.other());
            UserLinks.Edge edge = new UserLinks.Edge(
                    LinkGraph.stored(link.weight()), model.timeline().age(link.last()));
            if (!wasTrainedOn(out ? model.graph() : model.graph().reversed(), other, relation, edge)) {
                changed = true;
                // Only a new link can be with someone who was erased and came back, whose old row must not be used.
                other = model.row(link.other(), live.standing(link.other()).erasedAt());
            }
            if (other == IdDictionary.ABSENT) {
                other = guests.computeIfAbsent(
                        link.other(), guest -> model.users().size() + guests.size());
            }
            int known = relation == IdDictionary.ABSENT ? model.relations().size() : relation;
            halves.add(new UserLinks.Tie(other, known, out ? edge : null, out ? null : edge));
            return other;
        }

        private boolean wasTrainedOn(LinkGraph graph, int other, int relation, UserLinks.Edge edge) {
            if (row == IdDictionary.ABSENT || other == IdDictionary.ABSENT || relation == IdDictionary.ABSENT) {
                return false;
            }
            int cell = graph.find(row, other, relation);
            return cell >= 0 && graph.weight(cell) == edge.weight() && graph.lastAge(cell) == edge.age();
        }

        /** Joins the two directions of each tie. The sort is stable, so the cell out comes first. */
        List<UserLinks.Tie> ties() {
            halves.sort(ORDER);
            List<UserLinks.Tie> ties = new ArrayList<>(halves.size());
            for (UserLinks.Tie half : halves) {
                int last = ties.size() - 1;
                if (last >= 0 && half.in() != null && ORDER.compare(ties.get(last), half) == 0) {
                    ties.set(
                            last,
                            new UserLinks.Tie(
                                    half.other(),
                                    half.relation(),
                                    ties.get(last).out(),
                                    half.in()));
                } else {
                    ties.add(half);
                }
            }
            return ties;
        }
    }

    @Override
    public boolean links(String source, String target, @Nullable String relation) {
        return live.links(source, target, relation);
    }

    @Override
    public LiveState.Standing standing(String user) {
        return live.standing(user);
    }

    @Override
    public Set<String> relations() {
        return live.relations();
    }
}
