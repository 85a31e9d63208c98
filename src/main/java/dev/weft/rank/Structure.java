package dev.weft.rank;

import dev.weft.model.Graph;
import dev.weft.rank.Activity.Stat;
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
final class Structure {
    /** The stats whose leaders are candidates for everyone. */
    static final List<Stat> LEADING =
            List.of(Stat.IN, Stat.IN_NOW, Stat.IN_LATELY, Stat.IN_SLOWLY, Stat.IN_NEW_LATELY, Stat.OUT_NOW);

    private static final int LEADERS_KEPT = 256;

    final Neighbours neighbours;
    final Activity activity;
    final int users;

    private final boolean oneRelation;
    private final Map<Integer, Relation> relations = new ConcurrentHashMap<>();
    private final Queue<Walk> idleWalks = new ConcurrentLinkedQueue<>();

    private record Relation(Rules rules, Map<Stat, Ranked> leaders) {}

    Structure(Graph graph) {
        neighbours = new Neighbours(graph);
        activity = new Activity(graph);
        users = graph.users();
        oneRelation = graph.relations() == 1;
    }

    Rules rules(int relation) {
        return of(relation).rules;
    }

    /** The users with the most of one of the {@link #LEADING} stats, among those that {@code open} admits. */
    Ranked leaders(int relation, Stat stat, int count, IntPredicate open) {
        Ranked kept = keptLeaders(relation, stat);
        Ranked found = kept.first(count, open);
        boolean enough = found.size() == count || kept.size() == users;
        return enough ? found : activity.leaders(relation, stat, count, open);
    }

    /** The first few hundred of them, which cost a query nothing. */
    Ranked keptLeaders(int relation, Stat stat) {
        return Objects.requireNonNull(of(relation).leaders.get(stat));
    }

    private Relation of(int relation) {
        return relations.computeIfAbsent(oneRelation ? 0 : relation, number -> {
            Map<Stat, Ranked> leaders = new EnumMap<>(Stat.class);
            LEADING.forEach(stat -> leaders.put(stat, activity.leaders(number, stat, LEADERS_KEPT, user -> true)));
            return new Relation(new Rules(neighbours, activity, users, number), leaders);
        });
    }

    /** Lends a walk's working memory, which is too large to allocate for each query. */
    <T> T withWalk(Function<Walk, T> work) {
        Walk idle = idleWalks.poll();
        Walk walk = idle == null ? new Walk(neighbours, users) : idle;
        T result = work.apply(walk);
        walk.clear();
        idleWalks.add(walk);
        return result;
    }
}
