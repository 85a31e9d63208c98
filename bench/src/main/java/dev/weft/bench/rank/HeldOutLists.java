package dev.weft.bench.rank;

import dev.weft.bench.support.Events;
import dev.weft.rank.Recommender;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.Ranker;
import dev.weft.rank.query.Recommendations;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The test links of a ready-made split, and how a recommender's lists do on them. */
record HeldOutLists(Map<Query, Set<String>> wanted) {
    private static final int K = 10;

    static HeldOutLists read(Path file) throws IOException {
        Map<Query, Set<String>> wanted = new LinkedHashMap<>();
        Events.read(
                file,
                event -> wanted.computeIfAbsent(
                                Query.of(event.source(), event.relation(), K), absent -> new HashSet<>())
                        .add(event.target()));
        return new HeldOutLists(wanted);
    }

    /** A list for each query, in their order. */
    List<List<String>> lists(Function<Query, List<String>> method) {
        return List.copyOf(wanted.keySet()).parallelStream().map(method).toList();
    }

    List<List<String>> lists(Recommender recommender, Ranker ranker) {
        return lists(query -> recommender.recommend(query.by(ranker)).items().stream()
                .map(Recommendations.Item::target)
                .toList());
    }

    double ndcg(List<List<String>> lists) {
        List<Set<String>> truths = List.copyOf(wanted.values());
        return IntStream.range(0, lists.size())
                .mapToDouble(query -> gain(IntStream.range(0, lists.get(query).size())
                                .filter(at -> truths.get(query)
                                        .contains(lists.get(query).get(at))))
                        / gain(IntStream.range(0, Math.min(K, truths.get(query).size()))))
                .average()
                .orElse(0);
    }

    private static double gain(IntStream places) {
        return places.mapToDouble(place -> 1 / Math.log(place + 2)).sum();
    }
}
