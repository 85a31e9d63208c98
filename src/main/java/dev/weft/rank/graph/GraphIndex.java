package dev.weft.rank.graph;

import dev.weft.model.LinkGraph;
import dev.weft.rank.graph.DegreeStats.Stat;
import dev.weft.rank.query.ScoredUsers;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.IntPredicate;

/** A model's graph, arranged for queries. Safe for many threads; what a relation needs is built on first use. */
public final class GraphIndex {
    /** The stats whose leaders are candidates for everyone. */
    public static final List<Stat> LEADING =
            List.of(Stat.IN, Stat.IN_NOW, Stat.IN_LATELY, Stat.IN_SLOWLY, Stat.IN_NEW_LATELY, Stat.OUT_NOW);

    private static final int LEADERS_KEPT = 256;

    public final NeighbourLists neighbours;
    public final DegreeStats activity;
    public final int users;

    private final boolean oneRelation;
    private final Map<Integer, Relation> relations = new ConcurrentHashMap<>();
    private final Queue<PathCounter> idleWalks = new ConcurrentLinkedQueue<>();

    private record Relation(LiftTable rules, Map<Stat, ScoredUsers> leaders) {}

    public GraphIndex(LinkGraph graph) {
        neighbours = new NeighbourLists(graph);
        activity = new DegreeStats(graph);
        users = graph.users();
        oneRelation = graph.relations() == 1;
    }

    public LiftTable rules(int relation) {
        return of(relation).rules;
    }

    /** The users with the most of one of the {@link #LEADING} stats, among those that {@code open} admits. */
    public ScoredUsers leaders(int relation, Stat stat, int count, IntPredicate open) {
        ScoredUsers kept = keptLeaders(relation, stat);
        ScoredUsers found = kept.first(count, open);
        boolean enough = found.size() == count || kept.size() == users;
        return enough ? found : activity.leaders(relation, stat, count, open);
    }

    /** The first few hundred of them, which cost a query nothing. */
    public ScoredUsers keptLeaders(int relation, Stat stat) {
        return Objects.requireNonNull(of(relation).leaders.get(stat));
    }

    private Relation of(int relation) {
        return relations.computeIfAbsent(oneRelation ? 0 : relation, number -> {
            Map<Stat, ScoredUsers> leaders = new EnumMap<>(Stat.class);
            LEADING.forEach(stat -> leaders.put(stat, activity.leaders(number, stat, LEADERS_KEPT, user -> true)));
            return new Relation(new LiftTable(neighbours, activity, users, number), leaders);
        });
    }

    /** Lends a walk's working memory, which is too large to allocate for each query. */
    public <T> T withWalk(Function<PathCounter, T> work) {
        PathCounter idle = idleWalks.poll();
        PathCounter walk = idle == null ? new PathCounter(neighbours, users) : idle;
        T result = work.apply(walk);
        walk.clear();
        idleWalks.add(walk);
        return result;
    }
}
