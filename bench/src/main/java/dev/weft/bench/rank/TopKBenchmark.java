package dev.weft.bench.rank;

import dev.weft.bench.support.LoadFlags;
import dev.weft.bench.support.Table;
import dev.weft.model.Model;
import dev.weft.model.graph.TieTable;
import dev.weft.model.io.ModelFile;
import dev.weft.rank.Recommender;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import dev.weft.rank.query.Recommendations.Item;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The speed of a top-10 in-process, filter included, beside scoring every user. */
@Command(name = "top-k", description = "Top-10 in-process: both rankers beside one full scan a query.")
public final class TopKBenchmark implements Callable<Integer> {
    private static final int K = 10;
    private static final int QUERIES = 50_000;
    private static final int RECALL_QUERIES = 200;

    @Mixin
    private LoadFlags load = new LoadFlags();

    @Option(names = "--rank", description = "The model's rank.")
    private int rank = 64;

    @Option(names = "--model", description = "A saved model of two modes, to use in place of training one.")
    private @Nullable Path saved;

    @Option(names = "--seconds", description = "How long each figure is measured for, after as long a warm-up.")
    private double seconds = 2;

    @Override
    public Integer call() throws IOException {
        Model model = saved != null
                ? ModelFile.read(saved)
                : Inputs.train(load.file(), Map.of("tune", "false", "rank", String.valueOf(rank)));
        List<Query> queries = queries(model);
        FullScan scan = new FullScan(model);
        Function<Query, List<String>> blend = lists(Recommender.offline(model, RankSettings.DEFAULTS));
        Function<Query, List<String>> exactBlend = lists(Recommender.offline(model, new RankSettings(Set.of(), true)));
        Function<Query, List<String>> factors = query -> blend.apply(query.by(Ranker.FACTORS));

        int cores = Runtime.getRuntime().availableProcessors();
        Table table = new Table(
                "Top-10 of " + model.users().size() + " users at ranks "
                        + model.summary().ranks(),
                "method",
                "ms a query, one at a time",
                "queries/s on " + cores + " threads",
                "recall@10");
        table.row("full scan | %.3f | %.0f | 1", millis(scan::top, queries), rate(scan::top, queries, cores));
        table.row(
                "factors | %.3f | %.0f | %.4f",
                millis(factors, queries), rate(factors, queries, cores), recall(factors, scan::top, queries));
        table.row(
                "blend, its recall against the exact scan's | %.3f | %.0f | %.4f",
                millis(blend, queries), rate(blend, queries, cores), recall(blend, exactBlend, queries));
        return 0;
    }

    private static Function<Query, List<String>> lists(Recommender recommender) {
        return query ->
                recommender.recommend(query).items().stream().map(Item::target).toList();
    }

    /** Users drawn evenly, each asked about a relation in which they have a tie. */
    private static List<Query> queries(Model model) {
        TieTable ties = model.ties();
        Random random = new Random(1);
        List<Query> queries = new ArrayList<>();
        while (queries.size() < QUERIES) {
            int user = random.nextInt(ties.users());
            if (ties.start(user) < ties.end(user)) {
                int relation =
                        TieTable.relation(ties.type(ties.entry(random.nextLong(ties.start(user), ties.end(user)))));
                queries.add(Query.of(model.users().name(user), model.relations().name(relation), K));
            }
        }
        return queries;
    }

    private double millis(Function<Query, List<String>> method, List<Query> queries) {
        rate(method, queries, 1);
        return 1000 / rate(method, queries, 1);
    }

    private double rate(Function<Query, List<String>> method, List<Query> queries, int threads) {
        AtomicInteger answered = new AtomicInteger();
        long began = System.nanoTime();
        IntStream.range(0, threads).parallel().forEach(thread -> {
            while (System.nanoTime() - began < seconds * 1e9) {
                if (method.apply(queries.get(answered.getAndIncrement() % queries.size()))
                        .isEmpty()) {
                    throw new IllegalStateException("a list was empty");
                }
            }
        });
        return answered.get() * 1e9 / (System.nanoTime() - began);
    }

    private static double recall(
            Function<Query, List<String>> method, Function<Query, List<String>> exact, List<Query> queries) {
        return queries.subList(0, RECALL_QUERIES).parallelStream()
                .mapToDouble(query -> method.apply(query).stream()
                                .filter(exact.apply(query)::contains)
                                .count()
                        / (double) K)
                .average()
                .orElseThrow();
    }
}
