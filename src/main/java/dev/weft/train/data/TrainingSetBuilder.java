package dev.weft.train.data;

import dev.weft.model.AgeScale;
import dev.weft.model.IdDictionary;
import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.state.Restrictions;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Copies a table's live rows into a {@link TrainingSet}. A user or a relation with no live cell is left out. */
record TrainingSetBuilder(CellRows rows, IdNumbering users, IdNumbering relations, Map<String, Long> erasedAt) {
    private static final int SAMPLED_ROWS = 20_000;

    /** The names in their new order, the new number of each of the table's, and the old numbers of those kept. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Order(IdDictionary names, int[] numbers, int[] kept) {}

    TrainingSet take(@Nullable Model previous, Restrictions restrictions, long fingerprint) {
        int[] cellsFrom = new int[users.size()];
        boolean[] userIsLive = new boolean[users.size()];
        boolean[] relationIsLive = new boolean[relations.size()];
        for (int row = 0; row < rows.size; row++) {
            if (rows.isLive(row)) {
                cellsFrom[rows.source[row]]++;
                userIsLive[rows.source[row]] = true;
                userIsLive[rows.target[row]] = true;
                relationIsLive[rows.relation[row]] = true;
            }
        }
        Map<String, Long> erasedBefore =
                previous == null ? Map.of() : previous.exclusions().erasedAt();
        Order userOrder = order(
                users,
                userIsLive,
                previous == null ? List.of() : previous.users().all(),
                user -> Objects.equals(erasedAt.get(user), erasedBefore.get(user)));
        Order relationOrder = order(
                relations,
                relationIsLive,
                previous == null ? List.of() : previous.relations().all(),
                name -> true);

        Map<String, Long> returned = new TreeMap<>();
        erasedAt.forEach((user, time) -> {
            if (userOrder.names.number(user) != IdDictionary.ABSENT) {
                returned.put(user, time);
            }
        });
        AgeScale timeline = timeline();
        return new TrainingSet(
                userOrder.names,
                relationOrder.names,
                graph(cellsFrom, userOrder, relationOrder, timeline),
                timeline,
                restrictions.exclusions(returned),
                fingerprint,
                userOrder.kept,
                relationOrder.kept);
    }

    private static Order order(IdNumbering table, boolean[] live, List<String> before, Predicate<String> isSame) {
        List<String> names = new ArrayList<>();
        IntArrayList kept = new IntArrayList();
        int[] numbers = new int[table.size()];
        Arrays.fill(numbers, IdDictionary.ABSENT);
        for (int old = 0; old < before.size(); old++) {
            String name = before.get(old);
            int at = table.find(name);
            if (at != IdDictionary.ABSENT && live[at] && isSame.test(name)) {
                numbers[at] = names.size();
                names.add(table.all().get(at));
                kept.add(old);
            }
        }
        for (int at = 0; at < numbers.length; at++) {
            if (live[at] && numbers[at] == IdDictionary.ABSENT) {
                numbers[at] = names.size();
                names.add(table.all().get(at));
            }
        }
        return new Order(new IdDictionary(names), numbers, kept.toIntArray());
    }

    private AgeScale timeline() {
        LongArrayList sample = new LongArrayList();
        int step = rows.size / SAMPLED_ROWS + 1;
        long newest = Long.MIN_VALUE;
        int untilSample = 0;
        for (int row = 0; row < rows.size; row++) {
            if (rows.isLive(row)) {
                newest = Math.max(newest, rows.last[row]);
                if (untilSample-- == 0) {
                    sample.add(rows.first[row]);
                    sample.add(rows.last[row]);
                    untilSample = step - 1;
                }
            }
        }
        if (!sample.isEmpty()) {
            sample.add(newest);
        }
        return AgeScale.of(sample.toLongArray());
    }

    private LinkGraph graph(int[] cellsFrom, Order userOrder, Order relationOrder, AgeScale timeline) {
        int[] counts = new int[userOrder.names.size()];
        for (int user = 0; user < cellsFrom.length; user++) {
            if (cellsFrom[user] > 0) {
                counts[userOrder.numbers[user]] = cellsFrom[user];
            }
        }
        LinkGraph.Builder builder = new LinkGraph.Builder(counts, relationOrder.names.size());
        for (int row = 0; row < rows.size; row++) {
            if (rows.isLive(row)) {
                int firstAge = timeline.age(rows.first[row]);
                builder.add(
                        userOrder.numbers[rows.source[row]],
                        userOrder.numbers[rows.target[row]],
                        relationOrder.numbers[rows.relation[row]],
                        LinkGraph.stored(rows.weight[row]),
                        firstAge,
                        rows.last[row] == rows.first[row] ? firstAge : timeline.age(rows.last[row]));
            }
        }
        return builder.build();
    }
}
