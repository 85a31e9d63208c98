package dev.weft.train;

import dev.weft.model.Model;
import dev.weft.model.Objective;
import dev.weft.model.RankingQuality;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.graph.TieTable;
import dev.weft.rank.OfflineRanker;
import dev.weft.rank.graph.BaselineRankers;
import dev.weft.train.data.TrainingSet;
import dev.weft.train.tune.HeldOutQuery;
import dev.weft.train.tune.QueryMetrics;
import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Judges a model's lists on the links that have come since it was trained. It costs a retrain little, and unlike a
 * tuning run's figure it is new each time, so a history of models can show a decline.
 */
final class NewLinksJudge {
    private static final int K = 10;
    private static final int MAX_QUERIES = 200;
    private static final int MIN_QUERIES = 20;

    private NewLinksJudge() {}

    /** Null if there are too few new links between users whom it knows. The snapshot is numbered after the model. */
    static @Nullable RankingQuality judge(Model model, TrainingSet snapshot) {
        if (model.summary().objective() != Objective.LINKS) {
            return null;
        }
        List<HeldOutQuery> queries = queries(model, snapshot);
        if (queries.size() < MIN_QUERIES) {
            return null;
        }
        OfflineRanker ranker = new OfflineRanker(model);
        BaselineRankers baselines = ranker.baselines();
        return new RankingQuality(
                "newest",
                queries.size(),
                K,
                List.of(
                        new QueryMetrics(
                                        queries,
                                        K,
                                        each -> ranker.byBlend(model.blend(), each.user(), each.relation(), K))
                                .figures("weft"),
                        new QueryMetrics(queries, K, each -> baselines.popular(each.user(), each.relation(), K))
                                .figures("popular"),
                        new QueryMetrics(queries, K, each -> baselines.trending(each.user(), each.relation(), K))
                                .figures("trending")));
    }

    private static List<HeldOutQuery> queries(Model model, TrainingSet snapshot) {
        LinkGraph graph = snapshot.graph();
        int[] users = snapshot.keptUsers();
        int[] relations = snapshot.keptRelations();
        int since = snapshot.timeline().age(model.timeline().newest());
        int[] order = IntStream.range(0, users.length).toArray();
        IntArrays.shuffle(order, new Random(model.summary().version()));
        List<HeldOutQuery> queries = new ArrayList<>();
        for (int at = 0; at < order.length && queries.size() < MAX_QUERIES; at++) {
            int user = order[at];
            Int2ObjectMap<IntSet> wanted = new Int2ObjectArrayMap<>();
            for (int cell = graph.start(user); cell < graph.end(user); cell++) {
                int target = graph.target(cell);
                if (graph.firstAge(cell) <= since
                        && target != user
                        && target < users.length
                        && graph.relation(cell) < relations.length
                        && graph.weight(cell) > 0
                        && !TieTable.exists(
                                model.ties().cell(users[user], users[target], relations[graph.relation(cell)]))) {
                    wanted.computeIfAbsent(relations[graph.relation(cell)], absent -> new IntOpenHashSet())
                            .add(users[target]);
                }
            }
            wanted.forEach((relation, targets) -> queries.add(new HeldOutQuery(users[user], relation, targets)));
        }
        return queries;
    }
}
