package dev.weft.rank.query;

import dev.weft.model.IdDictionary;
import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.state.Exclusions;
import dev.weft.state.LiveState;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The state that a model was trained on. */
public record ModelStateView(Model model) implements StateView {
    @Override
    public UserLinks ego(String user, @Nullable String relation) {
        Exclusions exclusions = model.exclusions();
        Set<String> barred = new HashSet<>(exclusions.barred().getOrDefault(user, Set.of()));
        exclusions.quiet().getOrDefault(user, Map.of()).forEach((target, relations) -> {
            if (relation == null || relations.contains(relation)) {
                barred.add(target);
            }
        });
        int row = model.users().number(user);
        List<UserLinks.Tie> ties = new ArrayList<>();
        IntSet linked = new IntOpenHashSet();
        boolean cut = row != IdDictionary.ABSENT && read(row, number(relation), ties, linked);
        return new UserLinks(user, row, ties, List.of(), linked, barred, cut, false);
    }

    /** Reads no more of a hub than a query of live state would, and says whether that cut its cells out short. */
    private boolean read(int row, int asked, List<UserLinks.Tie> ties, IntSet linked) {
        LinkGraph graph = model.graph();
        LinkGraph back = graph.reversed();
        graph.forEachTie(row, UserLinks.MAX_OUT, UserLinks.MAX_IN, (other, relation, out, in) -> {
            ties.add(new UserLinks.Tie(other, relation, edge(graph, out), edge(back, in)));
            if (out >= 0 && (asked == LinkGraph.ANY || asked == relation)) {
                linked.add(other);
            }
        });
        return graph.end(row) - graph.start(row) >= UserLinks.MAX_OUT;
    }

    private static UserLinks.@Nullable Edge edge(LinkGraph graph, int cell) {
        return cell < 0 ? null : new UserLinks.Edge(graph.weight(cell), graph.lastAge(cell));
    }

    private int number(@Nullable String relation) {
        return relation == null ? LinkGraph.ANY : model.relations().number(relation);
    }

    @Override
    public boolean links(String source, String target, @Nullable String relation) {
        int from = model.users().number(source);
        int to = model.users().number(target);
        return from != IdDictionary.ABSENT
                && to != IdDictionary.ABSENT
                && model.graph().find(from, to, number(relation)) >= 0;
    }

    @Override
    public LiveState.Standing standing(String user) {
        Exclusions exclusions = model.exclusions();
        return new LiveState.Standing(
                exclusions.hidden().contains(user), exclusions.erasedAt().getOrDefault(user, LiveState.NEVER));
    }

    @Override
    public Set<String> relations() {
        return Set.copyOf(model.relations().all());
    }
}
