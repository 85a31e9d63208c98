package dev.weft.bench.rank;

import dev.weft.bench.support.Events;
import dev.weft.bench.support.Table;
import dev.weft.model.Model;
import dev.weft.model.array.IdDictionary;
import dev.weft.rank.Recommender;
import dev.weft.rank.graph.BaselineRankers;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** NDCG@10 on data that was split beforehand, so that other systems can be given the same split. */
@Command(name = "ranking", description = "NDCG@10 of both rankers and three baselines on ready-made splits.")
public final class RankingBenchmark implements Callable<Integer> {
    private static final int K = 10;

    @Parameters(arity = "1..*", paramLabel = "FOLDER", description = "Each holds train.csv.gz and test.csv.gz.")
    private List<Path> folders = List.of();

    @Option(names = "--set", description = "A training setting, such as tune=false.")
    private Map<String, String> settings = new HashMap<>();

    private record Asked(int user, int relation) {}

    @Override
    public Integer call() throws IOException {
        Table table =
                new Table("NDCG@10", "set", "popular", "trending", "Adamic-Adar", "factors", "blend", "training, s");
        for (Path folder : folders) {
            Model model = Inputs.train(folder.resolve("train.csv.gz"), settings);
            Map<Asked, Set<Integer>> wanted = wanted(folder.resolve("test.csv.gz"), model);
            BaselineRankers baselines = new BaselineRankers(model);
            Recommender recommender = Recommender.offline(model, RankSettings.DEFAULTS);
            table.row(
                    "%s | %.4f | %.4f | %.4f | %.4f | %.4f | %.0f",
                    folder.getFileName(),
                    ndcg(wanted, asked -> baselines.popular(asked.user, asked.relation, K)),
                    Math.max(
                            ndcg(wanted, asked -> baselines.trending(asked.user, asked.relation, K)),
                            ndcg(wanted, asked -> baselines.surging(asked.user, asked.relation, K))),
                    ndcg(wanted, asked -> baselines.adamicAdar(asked.user, asked.relation, K)),
                    ndcg(wanted, asked -> list(recommender, model, asked, Ranker.FACTORS)),
                    ndcg(wanted, asked -> list(recommender, model, asked, Ranker.BLEND)),
                    model.summary().seconds());
        }
        return 0;
    }

    /** The test links between known users, by query. */
    private static Map<Asked, Set<Integer>> wanted(Path file, Model model) throws IOException {
        Map<Asked, Set<Integer>> wanted = new HashMap<>();
        Events.read(file, event -> {
            Asked asked = new Asked(
                    model.users().number(event.source()), model.relations().number(event.relation()));
            int target = model.users().number(event.target());
            if (asked.user != IdDictionary.ABSENT
                    && asked.relation != IdDictionary.ABSENT
                    && target != IdDictionary.ABSENT) {
                wanted.computeIfAbsent(asked, absent -> new HashSet<>()).add(target);
            }
        });
        return wanted;
    }

    private static int[] list(Recommender recommender, Model model, Asked asked, Ranker ranker) {
        Query query = Query.of(model.users().name(asked.user), model.relations().name(asked.relation), K);
        return recommender.recommend(query.by(ranker)).items().stream()
                .mapToInt(item -> model.users().number(item.target()))
                .toArray();
    }

    private static double ndcg(Map<Asked, Set<Integer>> wanted, Function<Asked, int[]> method) {
        return wanted.entrySet().parallelStream()
                .mapToDouble(entry -> {
                    int[] list = method.apply(entry.getKey());
                    IntStream hits = IntStream.range(0, list.length)
                            .filter(at -> entry.getValue().contains(list[at]));
                    return gain(hits)
                            / gain(IntStream.range(
                                    0, Math.min(K, entry.getValue().size())));
                })
                .average()
                .orElse(0);
    }

    private static double gain(IntStream places) {
        return places.mapToDouble(place -> 1 / Math.log(place + 2)).sum();
    }
}
