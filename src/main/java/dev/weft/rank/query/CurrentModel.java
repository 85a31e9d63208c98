package dev.weft.rank.query;

import dev.weft.model.Model;
import dev.weft.model.array.IdDictionary;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.EgoNetwork;
import dev.weft.model.graph.EgoStat;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.graph.Stat;
import dev.weft.model.graph.TieTable;
import dev.weft.model.influence.DiscountedAccount;
import dev.weft.state.policy.RelationRoles;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/**
 * A model's users and links, with the {@link RecentLinks} added. Ranking reads the graph through here, so that it sees
 * one whole. A relation may be {@link LinkGraph#ANY}. Immutable.
 */
public record CurrentModel(Model model, RecentLinks recent, RowCache trainedStats, RowCache trainedEgos) {
    public static final int NEWEST_TIES = 32;

    /** Of the heap, for each cache. */
    private static final double STATS_SHARE = 1.0 / 50;

    /** The model alone. */
    public CurrentModel(Model model) {
        this(
                model,
                RecentLinks.NONE,
                new RowCache(
                        Stat.COUNT,
                        model.users().size(),
                        model.relations().size() == 1 ? 1 : model.relations().size() + 1,
                        STATS_SHARE,
                        (user, relation, out, at) ->
                                model.links().graph().stats().read(user, relation, out)),
                new RowCache(
                        EgoStat.COUNT,
                        model.users().size(),
                        1,
                        STATS_SHARE,
                        (user, relation, out, at) ->
                                EgoNetwork.read(model.links().graph(), user, out)));
    }

    /** The model with these changes, which are all that there have been since it was trained. */
    public CurrentModel following(StateView view, RelationRoles roles, Collection<CellChange> changes) {
        return with(RecentLinksBuilder.build(this, view, roles, changes));
    }

    CurrentModel with(RecentLinks links) {
        return new CurrentModel(model, links, trainedStats, trainedEgos);
    }

    /** How many users have numbers: the model's own, then the newcomers. */
    public int users() {
        return trainedUsers() + recent.newcomers.size();
    }

    public int trainedUsers() {
        return model.users().size();
    }

    public int relations() {
        return model.relations().size();
    }

    public String name(int user) {
        return user < trainedUsers() ? model.users().name(user) : recent.newcomers.get(user - trainedUsers());
    }

    /** As {@link Model#row}, for newcomers too. */
    public int number(String name, long erasedAt) {
        int newcomer = recent.newcomerNumbers.getOrDefault(name, IdDictionary.ABSENT);
        if (newcomer == IdDictionary.ABSENT) {
            return model.row(name, erasedAt);
        }
        return isSameUser(newcomer, name, erasedAt) ? newcomer : IdDictionary.ABSENT;
    }

    /** Whether the user of this number and name, whose latest erasure was at this time, has not been erased since. */
    public boolean isSameUser(int user, String name, long erasedAt) {
        // A newcomer of a row's name shows an erasure, although the partition that was asked may not have it yet.
        return user < trainedUsers()
                ? !model.isErasedSince(name, erasedAt) && !recent.newcomerNumbers.containsKey(name)
                : erasedAt <= recent.users.get(user).erasedAt;
    }

    /** A time's age now. */
    public int age(long time) {
        return time > model.timeline().newest()
                ? recent.timeline.age(time)
                : older(TieTable.rounded(model.timeline().age(time)));
    }

    /** What an age in the model has come to. */
    public int older(int trainedAge) {
        return Math.min(AgeScale.OLDEST, trainedAge + recent.olderBy);
    }

    /** Whether the links span enough time for their ages to be evidence. */
    public boolean isTimed() {
        return model.links().graph().stats().isTimed(recent.olderBy);
    }

    /** How many others the user has any tie with. */
    public int degree(int user) {
        RecentLinks.User changed = recent.users.get(user);
        return (user < trainedUsers() ? model.links().graph().stats().degree(user) : 0)
                + (changed == null ? 0 : changed.neighbours);
    }

    /** Overwrites an array of {@link Stat#COUNT}. A user who has no number has zeros. */
    public void readStats(int user, int relation, float[] stats) {
        if (user < trainedUsers()) {
            trainedStats.read(user, relations() == 1 ? LinkGraph.ANY : relation, stats, 0);
            if (recent.olderBy > 0) {
                Stat.age(stats, recent.olderBy);
            }
        } else {
            Arrays.fill(stats, 0);
        }
        RecentLinks.User changed = recent.users.get(user);
        float[] more = changed == null ? null : changed.stats.get(relations() == 1 ? LinkGraph.ANY : relation);
        if (more != null) {
            Stat.total(stats, more, 1);
        }
    }

    /** One of them. */
    public float stat(int user, int relation, Stat stat) {
        float[] stats = new float[Stat.COUNT];
        readStats(user, relation, stats);
        return stat.of(stats);
    }

    /** Overwrites an array of {@link EgoStat#COUNT}. Recent links change only the two ages. */
    public void readEgoStats(int user, float[] stats) {
        int lastOut = AgeScale.OLDEST;
        int lastIn = AgeScale.OLDEST;
        if (user >= 0 && user < trainedUsers()) {
            trainedEgos.read(user, LinkGraph.ANY, stats, 0);
            lastOut = older((int) EgoStat.LAST_OUT.of(stats));
            lastIn = older((int) EgoStat.LAST_IN.of(stats));
        } else {
            Arrays.fill(stats, 0);
        }
        for (RecentLinks.Tie tie : newestTies(user)) {
            lastOut = TieTable.goesOut(tie.type()) ? Math.min(lastOut, tie.age()) : lastOut;
            lastIn = TieTable.comesIn(tie.type()) ? Math.min(lastIn, tie.age()) : lastIn;
        }
        stats[EgoStat.LAST_OUT.ordinal()] = lastOut;
        stats[EgoStat.LAST_IN.ordinal()] = lastIn;
    }

    /** The last of a user's {@link #recentTies}, at most {@link #NEWEST_TIES}. */
    public List<RecentLinks.Tie> newestTies(int user) {
        List<RecentLinks.Tie> all = recentTies(user);
        return all.size() <= NEWEST_TIES ? all : all.subList(all.size() - NEWEST_TIES, all.size());
    }

    public List<RecentLinks.Tie> recentTies(int user) {
        RecentLinks.User changed = recent.users.get(user);
        return changed == null ? List.of() : changed.ties;
    }

    /** Those who have recent links, by relation, in order. With one relation they are under {@link LinkGraph#ANY} alone. */
    public Int2ObjectMap<IntArrayList> changedUsers() {
        Int2ObjectMap<IntArrayList> byRelation = new Int2ObjectOpenHashMap<>();
        recent.users
                .keySet()
                .intStream()
                .sorted()
                .forEach(user -> recent.users
                        .get(user)
                        .stats
                        .keySet()
                        .forEach(relation -> byRelation
                                .computeIfAbsent(relation, absent -> new IntArrayList())
                                .add(user)));
        return byRelation;
    }

    public boolean hasChanged(int user, int relation) {
        RecentLinks.User changed = recent.users.get(user);
        return changed != null && changed.stats.containsKey(relations() == 1 ? LinkGraph.ANY : relation);
    }

    /** As {@link DegreeSums#column}. */
    public float columnSum(int user) {
        RecentLinks.User changed = recent.users.get(user);
        return model.tensor().sums().column(user) + (changed == null ? 0 : changed.columnSum);
    }

    /** When the user was last the source of a public link; 0 if never. */
    public long lastActive(int user) {
        RecentLinks.User changed = recent.users.get(user);
        return Math.max(
                user < trainedUsers() ? model.links().lastActive(user) : 0, changed == null ? 0 : changed.lastActive);
    }

    /** Whether the defence leaves out the links from a source to a target, either of whom may have no number. */
    boolean isDiscounted(int source, int target, String sourceName, String targetName) {
        boolean known = Math.min(source, target) >= 0 && Math.max(source, target) < trainedUsers();
        return (known && model.links().discounted().ties().links(source, target))
                || (!recent.refused.isEmpty() && recent.refused.contains(List.of(sourceName, targetName)));
    }

    /** The accounts that the defence discounts most, in the model or since. One may be listed twice. */
    public Stream<DiscountedAccount> discounted() {
        return Stream.concat(
                        model.links().context().defence().discounted().stream()
                                .filter(account -> !recent.newcomerNumbers.containsKey(account.user())),
                        recent.discounted.stream())
                .sorted(DiscountedAccount.ORDER);
    }
}
