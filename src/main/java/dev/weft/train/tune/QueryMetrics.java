package dev.weft.train.tune;

import dev.weft.model.RankingQuality;
import dev.weft.rank.OfflineRanker;
import dev.weft.rank.graph.BaselineRankers;
import dev.weft.train.data.HoldoutSplit;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** How one method did on each of some queries. */
public final class QueryMetrics {
    private final double[] ndcg;
    private final double[] recall;
    private final double[] reciprocalRank;

    /** Measures the lists of at most {@code k} that a method gives. It is called from several threads. */
    public QueryMetrics(List<HeldOutQuery> queries, int k, Function<HeldOutQuery, int[]> method) {
        ndcg = new double[queries.size()];
        recall = new double[ndcg.length];
        reciprocalRank = new double[ndcg.length];
        IntStream.range(0, ndcg.length).parallel().forEach(at -> {
            HeldOutQuery query = queries.get(at);
            int[] list = method.apply(query);
            ndcg[at] = query.ndcg(list, k);
            recall[at] = query.recall(list);
            reciprocalRank[at] = query.reciprocalRank(list);
        });
    }

    /** Measures the factorization alone. */
    static QueryMetrics ofFactors(List<HeldOutQuery> queries, int k, OfflineRanker ranker) {
        return new QueryMetrics(
                queries,
                k,
                each -> ranker.byFactors(
                        each.user(), each.relation(), k, each.wanted().toIntArray()));
    }

    /** Weft's figures, and those of the simple methods on the same queries. */
    public static RankingQuality besideBaselines(
            HoldoutSplit split,
            List<HeldOutQuery> queries,
            int k,
            QueryMetrics weft,
            QueryMetrics factors,
            BaselineRankers baselines) {
        // A weak baseline would flatter Weft, so trending gets whichever half-life does better on these very links.
        QueryMetrics slow = new QueryMetrics(queries, k, each -> baselines.trending(each.user(), each.relation(), k));
        QueryMetrics quick = new QueryMetrics(queries, k, each -> baselines.surging(each.user(), each.relation(), k));
        List<RankingQuality.Figures> methods = List.of(
                weft.figures("weft"),
                factors.figures("factors"),
                new QueryMetrics(queries, k, each -> baselines.popular(each.user(), each.relation(), k))
                        .figures("popular"),
                (quick.ndcg() > slow.ndcg() ? quick : slow).figures("trending"),
                new QueryMetrics(queries, k, each -> baselines.adamicAdar(each.user(), each.relation(), k))
                        .figures("adamic-adar"));
        return new RankingQuality(split.label(), queries.size(), k, methods);
    }

    public double ndcg() {
        return mean(ndcg);
    }

    /** By how many standard errors this is ahead of another method, compared query by query. */
    double lead(QueryMetrics other) {
        double[] gains = new double[ndcg.length];
        Arrays.setAll(gains, at -> ndcg[at] - other.ndcg[at]);
        return mean(gains) / (standardError(gains) + Float.MIN_NORMAL);
    }

    public RankingQuality.Figures figures(String method) {
        return new RankingQuality.Figures(method, mean(ndcg), standardError(ndcg), mean(recall), mean(reciprocalRank));
    }

    private static double mean(double[] values) {
        return Arrays.stream(values).average().orElse(0);
    }

    private static double standardError(double[] values) {
        double mean = mean(values);
        double squares = Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .sum();
        return values.length < 2 ? 0 : Math.sqrt(squares / (values.length - 1) / values.length);
    }
}
