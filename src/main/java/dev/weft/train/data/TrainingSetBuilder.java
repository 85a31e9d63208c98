package dev.weft.train.data;

import dev.weft.model.AgeScale;
import dev.weft.model.IdDictionary;
import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.state.Exclusions;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Copies a table's live rows into a {@link TrainingSet}. A user or a relation with no live cell is left out. */
record TrainingSetBuilder(CellRows rows, IdNumbering users, IdNumbering relations, Map<String, Long> erasedAt) {
    private static final int SAMPLED_ROWS = 20_000;

    /** Each thread that fills the graph reads every row, so more than a few gain nothing. */
    private static final int MAX_THREADS = 8;

    /** The names in their new order, the new number of each of the table's, and the old numbers of those kept. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Order(IdDictionary names, int[] numbers, int[] kept) {}

    /** Gives {@code exclusions} the erasure times of the users who have come back. */
    TrainingSet take(@Nullable Model previous, Function<Map<String, Long>, Exclusions> exclusions, long fingerprint) {
        CompletableFuture<AgeScale> timeline = CompletableFuture.supplyAsync(this::timeline);
        int[] cellsFrom = new int[users.size()];
        boolean[] userIsLive = new boolean[users.size()];
        boolean[] relationIsLive = new boolean[relations.size()];
        for (int row = 0; row < rows.size(); row++) {
            if (rows.isLive(row)) {
                cellsFrom[rows.source(row)]++;
                userIsLive[rows.source(row)] = true;
                userIsLive[rows.target(row)] = true;
                relationIsLive[rows.relation(row)] = true;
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

        Map<String, Long> returned = new TreeMap<>(erasedAt);
        returned.keySet().removeIf(user -> userOrder.names.number(user) == IdDictionary.ABSENT);
        return new TrainingSet(
                userOrder.names,
                relationOrder.names,
                graph(cellsFrom, userOrder, relationOrder, timeline.join()),
                timeline.join(),
                exclusions.apply(returned),
                fingerprint,
                userOrder.kept,
                relationOrder.kept);
    }

    private static Order order(IdNumbering table, boolean[] live, List<String> before, Predicate<String> isSame) {
        int[] found = IntStream.range(0, before.size())
                .parallel()
                .map(old -> {
                    String name = before.get(old);
                    return isSame.test(name) ? table.find(name) : IdDictionary.ABSENT;
                })
                .toArray();
        IntArrayList inOrder = new IntArrayList(table.size());
        IntArrayList kept = new IntArrayList(found.length);
        int[] numbers = new int[table.size()];
        Arrays.fill(numbers, IdDictionary.ABSENT);
        for (int old = 0; old < found.length; old++) {
            if (found[old] != IdDictionary.ABSENT && live[found[old]]) {
                numbers[found[old]] = inOrder.size();
                inOrder.add(found[old]);
                kept.add(old);
            }
        }
        for (int at = 0; at < numbers.length; at++) {
            if (live[at] && numbers[at] == IdDictionary.ABSENT) {
                numbers[at] = inOrder.size();
                inOrder.add(at);
            }
        }
        List<String> names = new AbstractList<>() {
            @Override
            public String get(int number) {
                return table.name(inOrder.getInt(number));
            }

            @Override
            public int size() {
                return inOrder.size();
            }
        };
        return new Order(new IdDictionary(names), numbers, kept.toIntArray());
    }

    private AgeScale timeline() {
        LongArrayList sample = new LongArrayList();
        int step = rows.size() / SAMPLED_ROWS + 1;
        long newest = Long.MIN_VALUE;
        int untilSample = 0;
        for (int row = 0; row < rows.size(); row++) {
            if (rows.isLive(row)) {
                newest = Math.max(newest, rows.last(row));
                if (untilSample-- == 0) {
                    sample.add(rows.first(row));
                    sample.add(rows.last(row));
                    untilSample = step - 1;
                }
            }
        }
        if (!sample.isEmpty()) {
            sample.add(newest);
        }
        return AgeScale.of(sample.toLongArray());
    }

    /** Each thread takes a range of sources with about the same number of cells, so no two write to one row. */
    private LinkGraph graph(int[] cellsFrom, Order userOrder, Order relationOrder, AgeScale timeline) {
        int threads = Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors());
        int[] counts = new int[userOrder.names.size()];
        int[] ends = new int[threads + 1];
        long passed = 0;
        for (int user = 0; user < cellsFrom.length; user++) {
            if (cellsFrom[user] > 0) {
                counts[userOrder.numbers[user]] = cellsFrom[user];
                Arrays.fill(ends, (int) (passed * threads / rows.live()) + 1, ends.length, user + 1);
                passed += cellsFrom[user];
            }
        }
        LinkGraph.Builder builder = new LinkGraph.Builder(counts, relationOrder.names.size());
        IntStream.range(0, threads)
                .parallel()
                .forEach(part -> fill(builder, ends[part], ends[part + 1], userOrder, relationOrder, timeline));
        return builder.build();
    }

    private void fill(
            LinkGraph.Builder builder, int from, int to, Order userOrder, Order relationOrder, AgeScale timeline) {
        for (int row = 0; row < rows.size(); row++) {
            int source = rows.source(row);
            if (source >= from && source < to && rows.isLive(row)) {
                int firstAge = timeline.age(rows.first(row));
                builder.add(
                        userOrder.numbers[source],
                        userOrder.numbers[rows.target(row)],
                        relationOrder.numbers[rows.relation(row)],
                        LinkGraph.stored(rows.weight(row)),
                        firstAge,
                        rows.last(row) == rows.first(row) ? firstAge : timeline.age(rows.last(row)));
            }
        }
    }
}
