package dev.weft.bench.rank;

import dev.weft.bench.support.Table;
import dev.weft.model.Model;
import dev.weft.model.array.IdDictionary;
import dev.weft.rank.Recommender;
import dev.weft.rank.graph.BaselineRankers;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** NDCG@10 on data that was split beforehand, so that other systems can be given the same split. */
@Command(name = "ranking", description = "NDCG@10 of both rankers and three baselines on ready-made splits.")
public final class RankingBenchmark implements Callable<Integer> {

    @Parameters(arity = "1..*", paramLabel = "FOLDER", description = "Each holds train.csv.gz and test.csv.gz.")
    private List<Path> folders = List.of();

    @Option(names = "--set", description = "A training setting, such as tune=false.")
    private Map<String, String> settings = new HashMap<>();

    @Override
    public Integer call() throws IOException {
        Table table =
                new Table("NDCG@10", "set", "popular", "trending", "Adamic-Adar", "factors", "blend", "training, s");
        for (Path folder : folders) {
            Model model = Inputs.train(folder.resolve("train.csv.gz"), settings);
            HeldOutLists test = HeldOutLists.read(folder.resolve("test.csv.gz"));
            BaselineRankers baselines = new BaselineRankers(model);
            Recommender recommender = Recommender.offline(model, RankSettings.DEFAULTS);
            table.row(
                    "%s | %.4f | %.4f | %.4f | %.4f | %.4f | %.0f",
                    folder.getFileName(),
                    ndcg(test, model, baselines::popular),
                    Math.max(ndcg(test, model, baselines::trending), ndcg(test, model, baselines::surging)),
                    ndcg(test, model, baselines::adamicAdar),
                    test.ndcg(test.lists(recommender, Ranker.FACTORS)),
                    test.ndcg(test.lists(recommender, Ranker.BLEND)),
                    model.summary().seconds());
        }
        return 0;
    }

    @FunctionalInterface
    private interface Baseline {
        int[] top(int user, int relation, int k);
    }

    private static double ndcg(HeldOutLists test, Model model, Baseline baseline) {
        return test.ndcg(test.lists(query -> {
            int user = model.users().number(query.user());
            int relation = model.relations().number(Objects.requireNonNull(query.relation()));
            return user == IdDictionary.ABSENT || relation == IdDictionary.ABSENT
                    ? List.of()
                    : IntStream.of(baseline.top(user, relation, query.k()))
                            .mapToObj(model.users()::name)
                            .toList();
        }));
    }
}
