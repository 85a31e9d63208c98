package dev.weft.rank.query;

import dev.weft.model.LinkValues;
import dev.weft.model.Model;
import dev.weft.model.array.IdDictionary;
import dev.weft.model.graph.AgeScale;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.graph.Stat;
import dev.weft.model.graph.TieTable;
import dev.weft.model.influence.InfluenceFilter;
import dev.weft.model.influence.InfluenceLimits;
import dev.weft.state.Cell;
import dev.weft.state.policy.LinkRole;
import dev.weft.state.policy.RelationRoles;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.LongToIntFunction;
import java.util.stream.LongStream;

/** Puts the cells that have changed since a model through the rules that training would: roles, then the defence. */
final class RecentLinksBuilder {
    private final Model model;
    private final TieTable ties;
    private final LinkValues values;
    private final RecentLinks recent = new RecentLinks();
    private final CurrentModel growing;

    // The changes as a graph of their own, whose users are numbered as they come.
    private final Map<String, Integer> locals = new HashMap<>();
    private final List<String> names = new ArrayList<>();
    private final IntArrayList numbers = new IntArrayList();
    private final List<Change> changes = new ArrayList<>();

    private record Change(int source, int target, int relation, Cell cell) {}

    private RecentLinksBuilder(CurrentModel base) {
        model = base.model();
        growing = base.with(recent);
        ties = model.ties();
        values = model.linkValues();
    }

    static RecentLinks build(CurrentModel base, StateView view, RelationRoles roles, Collection<CellChange> all) {
        Model model = base.model();
        RecentLinksBuilder builder = new RecentLinksBuilder(base);
        Map<String, Integer> relations = new HashMap<>();
        for (CellChange change : all) {
            int relation = relations.computeIfAbsent(
                    change.relation(),
                    name -> roles.of(name) == LinkRole.PUBLIC
                            ? model.relations().number(name)
                            : IdDictionary.ABSENT);
            Cell cell = change.cell();
            if (relation != IdDictionary.ABSENT
                    && cell.weight() > 0
                    && !change.source().equals(change.target())
                    && change.counts(view)) {
                builder.changes.add(new Change(
                        builder.local(change.source(), view), builder.local(change.target(), view), relation, cell));
            }
        }
        return builder.changes.isEmpty()
                ? RecentLinks.NONE
                : builder.finish(relation -> roles.isMutual(model.relations().name(relation)));
    }

    private int local(String name, StateView view) {
        return locals.computeIfAbsent(name, absent -> {
            long erasedAt = view.standing(name).erasedAt();
            int number = model.row(name, erasedAt);
            if (number == IdDictionary.ABSENT) {
                number = model.users().size() + recent.newcomers.size();
                recent.newcomers.add(name);
                recent.newcomerNumbers.put(name, number);
                user(number).erasedAt = erasedAt;
            }
            names.add(name);
            numbers.add(number);
            return numbers.size() - 1;
        });
    }

    private RecentLinks finish(IntPredicate mutual) {
        LinkGraph all = graph(changes, each -> 0).symmetrized(mutual);
        BitSet dropped = dropped(all);
        List<Change> kept = new ArrayList<>();
        for (Change change : changes) {
            if (dropped.get(all.find(change.source, change.target, change.relation))) {
                recent.refused.add(List.of(names.get(change.source), names.get(change.target)));
            } else {
                kept.add(change);
            }
        }
        long newest = model.timeline().newest();
        long[] times = LongStream.concat(
                        LongStream.of(newest), kept.stream().mapToLong(change -> Math.max(newest, change.cell.last())))
                .toArray();
        recent.timeline = AgeScale.of(times, model.summary().cells() + times.length);
        recent.olderBy = recent.timeline.age(newest);
        for (Change change : kept) {
            RecentLinks.User source = user(numbers.getInt(change.source));
            source.lastActive = Math.max(source.lastActive, change.cell.last());
        }
        LinkGraph graph = graph(kept, growing::age).symmetrized(mutual);
        for (int local = 0; local < graph.users(); local++) {
            addTies(graph, local);
        }
        return recent;
    }

    private LinkGraph graph(List<Change> cells, LongToIntFunction age) {
        int[] counts = new int[names.size()];
        cells.forEach(change -> counts[change.source]++);
        LinkGraph.Builder builder =
                new LinkGraph.Builder(counts, model.relations().size());
        cells.forEach(change -> builder.add(
                change.source,
                change.target,
                change.relation,
                LinkGraph.stored(change.cell.weight()),
                age.applyAsInt(change.cell.first()),
                age.applyAsInt(change.cell.last())));
        return builder.buildOnThisThread();
    }

    /** A link that the model has was judged when it was trained. The others are judged as one period. */
    private BitSet dropped(LinkGraph all) {
        InfluenceLimits limits = model.links().context().defence().limits();
        BitSet dropped = new BitSet();
        if (limits == null) {
            return dropped;
        }
        BitSet fresh = new BitSet();
        for (int source = 0; source < all.users(); source++) {
            for (int cell = all.start(source); cell < all.end(source); cell++) {
                int from = numbers.getInt(source);
                int to = numbers.getInt(all.target(cell));
                boolean known = Math.max(from, to) < ties.users();
                dropped.set(cell, known && model.links().discounted().ties().links(from, to));
                fresh.set(cell, !dropped.get(cell) && !(known && ties.links(from, to)));
            }
        }
        LinkGraph judged = all.select(fresh);
        InfluenceFilter filter = new InfluenceFilter(
                judged, model.links().standings().select(numbers.toIntArray()).after(judged), limits, age -> 0);
        int[] cells = fresh.stream().toArray();
        filter.dropped().stream().forEach(cell -> dropped.set(cells[cell]));
        recent.discounted = filter.discounted(names::get);
        return dropped;
    }

    private void addTies(LinkGraph graph, int local) {
        int user = numbers.getInt(local);
        LinkGraph back = graph.reversed();
        int[] lastOther = {-1};
        graph.forEachTie(local, (localOther, relation, out, in) -> {
            int other = numbers.getInt(localOther);
            boolean known = Math.max(user, other) < ties.users();
            long oldOut = known ? ties.cell(user, other, relation) : 0;
            long oldIn = known ? ties.cell(other, user, relation) : 0;
            RecentLinks.User mine = user(user);
            float[] change = new float[Stat.COUNT];
            float[] replaced = new float[Stat.COUNT];
            if (out >= 0) {
                Stat.countOut(change, graph.firstAge(out), graph.lastAge(out));
                if (isPositive(oldOut)) {
                    Stat.countOut(
                            replaced,
                            growing.older(TieTable.firstAge(oldOut)),
                            growing.older(TieTable.lastAge(oldOut)));
                }
            }
            if (in >= 0) {
                Stat.countIn(change, back.firstAge(in), back.lastAge(in), back.weight(in));
                if (isPositive(oldIn)) {
                    Stat.countIn(
                            replaced,
                            growing.older(TieTable.firstAge(oldIn)),
                            growing.older(TieTable.lastAge(oldIn)),
                            ties.weight(oldIn));
                }
            }
            boolean isOut = out >= 0 || isPositive(oldOut);
            boolean isIn = in >= 0 || isPositive(oldIn);
            change[Stat.RETURNED.ordinal()] = isOut && isIn && !(isPositive(oldOut) && isPositive(oldIn)) ? 1 : 0;
            Stat.total(change, replaced, -1);
            Stat.total(mine.stats.computeIfAbsent(LinkGraph.ANY, absent -> new float[Stat.COUNT]), change, 1);
            if (ties.relations() > 1) {
                Stat.total(mine.stats.computeIfAbsent(relation, absent -> new float[Stat.COUNT]), change, 1);
            }

            float gained = values.mirrored(
                            in < 0 ? value(oldIn) : values.value(back.weight(in), back.lastAge(in)),
                            out < 0 ? value(oldOut) : values.value(graph.weight(out), graph.lastAge(out)))
                    - values.mirrored(value(oldIn), value(oldOut));
            boolean isNew = !isPositive(oldOut) && !isPositive(oldIn);
            boolean opens = isNew
                    && other != lastOther[0]
                    && (!known || ties.between(user, other).isEmpty());
            lastOther[0] = other;
            mine.neighbours += opens ? 1 : 0;
            mine.columnSum += Math.max(0, gained);
            int age = Math.min(
                    out < 0 ? AgeScale.OLDEST : graph.lastAge(out), in < 0 ? AgeScale.OLDEST : back.lastAge(in));
            float rowScale = values.scale(model.tensor().sums().row(other) + Math.max(0, gained));
            mine.ties.add(new RecentLinks.Tie(
                    other, TieTable.type(relation, isOut, isIn), age, isNew, opens, gained * rowScale));
        });
    }

    private boolean isPositive(long cell) {
        return TieTable.exists(cell) && ties.weight(cell) > 0;
    }

    private float value(long cell) {
        return TieTable.exists(cell) ? values.value(ties.weight(cell), growing.older(TieTable.lastAge(cell))) : 0;
    }

    private RecentLinks.User user(int number) {
        return recent.users.computeIfAbsent(number, absent -> new RecentLinks.User());
    }
}
