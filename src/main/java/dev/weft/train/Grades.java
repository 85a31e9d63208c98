package dev.weft.train;

import dev.weft.model.Quality;
import dev.weft.rank.Rehearsal;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** How one method did on each of some questions. */
final class Grades {
    private final double[] ndcg;
    private final double[] recall;
    private final double[] reciprocalRank;

    /** Grades the lists of at most {@code k} that a method gives. It is called from several threads. */
    Grades(List<Question> questions, int k, Function<Question, int[]> method) {
        ndcg = new double[questions.size()];
        recall = new double[ndcg.length];
        reciprocalRank = new double[ndcg.length];
        IntStream.range(0, ndcg.length).parallel().forEach(at -> {
            Question question = questions.get(at);
            int[] list = method.apply(question);
            ndcg[at] = question.ndcg(list, k);
            recall[at] = question.recall(list);
            reciprocalRank[at] = question.reciprocalRank(list);
        });
    }

    /** Grades the factorization alone. */
    static Grades ofFactors(List<Question> questions, int k, Rehearsal rehearsal) {
        return new Grades(
                questions,
                k,
                each -> rehearsal.byFactors(
                        each.user(), each.relation(), k, each.wanted().toIntArray()));
    }

    double ndcg() {
        return mean(ndcg);
    }

    /** By how many standard errors this is ahead of another method, compared question by question. */
    double lead(Grades other) {
        double[] gains = new double[ndcg.length];
        Arrays.setAll(gains, at -> ndcg[at] - other.ndcg[at]);
        return mean(gains) / (standardError(gains) + Float.MIN_NORMAL);
    }

    Quality.Figures figures(String method) {
        return new Quality.Figures(method, mean(ndcg), standardError(ndcg), mean(recall), mean(reciprocalRank));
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
