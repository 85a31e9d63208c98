package dev.weft.rank;

import dev.weft.model.Exclusions;
import dev.weft.model.Graph;
import dev.weft.model.Model;
import dev.weft.model.Names;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The state that a model was trained on. */
record ModelView(Model model) implements View {
    @Override
    public Ego ego(String user, @Nullable String relation) {
        Exclusions exclusions = model.exclusions();
        Set<String> barred = new HashSet<>(exclusions.barred().getOrDefault(user, Set.of()));
        exclusions.quiet().getOrDefault(user, Map.of()).forEach((target, relations) -> {
            if (relation == null || relations.contains(relation)) {
                barred.add(target);
            }
        });
        int row = model.users().number(user);
        List<Ego.Tie> ties = new ArrayList<>();
        IntSet linked = new IntOpenHashSet();
        boolean cut = row != Names.ABSENT && read(row, number(relation), ties, linked);
        return new Ego(user, row, ties, List.of(), linked, barred, cut, false);
    }

    /** Reads no more of a hub than a query of live state would, and says whether that cut its cells out short. */
    private boolean read(int row, int asked, List<Ego.Tie> ties, IntSet linked) {
        Graph graph = model.graph();
        Graph back = graph.reversed();
        graph.forEachTie(row, Ego.MAX_OUT, Ego.MAX_IN, (other, relation, out, in) -> {
            ties.add(new Ego.Tie(other, relation, edge(graph, out), edge(back, in)));
            if (out >= 0 && (asked == Graph.ANY || asked == relation)) {
                linked.add(other);
            }
        });
        return graph.end(row) - graph.start(row) >= Ego.MAX_OUT;
    }

    private static Ego.@Nullable Edge edge(Graph graph, int cell) {
        return cell < 0 ? null : new Ego.Edge(graph.weight(cell), graph.lastAge(cell));
    }

    private int number(@Nullable String relation) {
        return relation == null ? Graph.ANY : model.relations().number(relation);
    }

    @Override
    public boolean links(String source, String target, @Nullable String relation) {
        int from = model.users().number(source);
        int to = model.users().number(target);
        return from != Names.ABSENT && to != Names.ABSENT && model.graph().find(from, to, number(relation)) >= 0;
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
