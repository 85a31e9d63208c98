package dev.weft.rank.graph;

import dev.weft.model.array.ScoredUsers;
import dev.weft.model.array.TopK;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.graph.RelationSummary;
import dev.weft.model.graph.Stat;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.UserLinks;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;

/** A model's links and the recent ones, arranged for queries. Safe for many threads. */
public final class GraphIndex {
    private static final ThreadLocal<PathSums> PATHS = ThreadLocal.withInitial(PathSums::new);

    private final CurrentModel model;

    /** For the relations that have recent links, the leaders with those taken in. */
    private final Map<Integer, Map<Stat, ScoredUsers>> leaders = new HashMap<>();

    public GraphIndex(CurrentModel model) {
        this.model = model;
        model.changedUsers().forEach((relation, users) -> leaders.put(relation, updatedLeaders(relation, users)));
    }

    private Map<Stat, ScoredUsers> updatedLeaders(int relation, IntList changed) {
        float[] fading = new float[Stat.COUNT];
        Arrays.fill(fading, 1);
        Stat.age(fading, model.older(0));
        Map<Stat, TopK> best = new EnumMap<>(Stat.class);
        for (Stat stat : Stat.LEADING) {
            ScoredUsers trained = summary(relation).leaders(stat);
            TopK top = new TopK(RelationSummary.leadersKept(stat));
            for (int at = 0; at < trained.size(); at++) {
                if (!model.hasChanged(trained.users()[at], relation)) {
                    top.offer(trained.users()[at], stat.of(fading) * trained.scores()[at]);
                }
            }
            best.put(stat, top);
        }
        float[] stats = new float[Stat.COUNT];
        changed.forEach(user -> {
            model.readStats(user, relation, stats);
            for (Stat stat : Stat.LEADING) {
                if (stat.of(stats) > 0
                        && (Stat.IN.of(stats) > 0
                                || (stat == Stat.OUT_NOW && model.stat(user, LinkGraph.ANY, Stat.IN) > 0))) {
                    Objects.requireNonNull(best.get(stat)).offer(user, stat.of(stats));
                }
            }
        });
        Map<Stat, ScoredUsers> updated = new EnumMap<>(Stat.class);
        best.forEach((stat, top) -> updated.put(stat, top.ranked()));
        return updated;
    }

    public CurrentModel model() {
        return model;
    }

    public RelationSummary summary(int relation) {
        return model.model().links().graph().summary(relation);
    }

    /** The first few hundred of the users with the most of one of the {@link Stat#LEADING} stats. */
    public ScoredUsers keptLeaders(int relation, Stat stat) {
        Map<Stat, ScoredUsers> updated = leaders.get(model.relations() == 1 ? LinkGraph.ANY : relation);
        return updated == null ? summary(relation).leaders(stat) : Objects.requireNonNull(updated.get(stat));
    }

    /** So many of them, among those that {@code open} admits. Past those that are kept, it looks at every user. */
    public ScoredUsers leaders(int relation, Stat stat, int count, IntPredicate open) {
        ScoredUsers kept = keptLeaders(relation, stat);
        ScoredUsers found = kept.first(count, open);
        if (found.size() == count) {
            return found;
        }
        IntSet listed = new IntOpenHashSet(kept.users());
        boolean othersHaveNone = kept.size() < RelationSummary.leadersKept(stat);
        TopK best = new TopK(Math.min(count - found.size(), model.users()));
        float[] stats = new float[Stat.COUNT];
        for (int user = 0; user < model.users() && !(othersHaveNone && best.floor() == 0); user++) {
            if (!othersHaveNone) {
                model.readStats(user, relation, stats);
            }
            if (stat.of(stats) >= best.floor() && !listed.contains(user) && open.test(user)) {
                best.offer(user, stat.of(stats));
            }
        }
        return found.followedBy(best.ranked().users());
    }

    /** Who may be offered first. Where a relation has two sides, such as readers and pages, that is the side linked to. */
    public IntPredicate targetSide(int relation) {
        return summary(relation).isTwoSided()
                ? user -> user >= model.users() || model.stat(user, relation, Stat.IN) > 0
                : user -> true;
    }

    /** Counts the paths from a user. The result is this thread's own, and holds until it counts again. */
    public PathSums paths(UserLinks from, int relation) {
        PathSums sums = PATHS.get();
        new PathCounter(model, summary(relation).lifts(), relation, sums).walk(from);
        return sums;
    }
}
