package dev.weft.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What one model answers to the sample's queries.
 *
 * @param lists for each way of ranking, the targets of each query
 * @param scores the value of each pair
 */
record RankingAnswers(Map<String, List<List<String>>> lists, List<Double> scores) {
    private static final List<String> RANKERS = List.of("blend", "factors");

    /** Other arithmetic may swap near-ties at the end of a list, and no more. */
    private static final double LEAST_SHARE_KEPT = 0.9;

    private static final double SCORE_TOLERANCE = 0.02;

    static RankingAnswers ofFile(WeftCommand weft, String model) throws IOException, InterruptedException {
        Map<String, List<List<String>>> lists = new TreeMap<>();
        for (String ranker : RANKERS) {
            List<JsonNode> replies =
                    weft.json("recommend --queries queries.csv --model " + model + " --ranker " + ranker);
            lists.put(ranker, replies.stream().map(RankingAnswers::targets).toList());
        }
        List<Double> scores = weft.json("score --pairs pairs.csv --model " + model).stream()
                .map(line -> line.get("score").asDouble())
                .toList();
        return new RankingAnswers(lists, scores);
    }

    static RankingAnswers ofService(ServiceProcess service) throws IOException {
        Map<String, List<List<String>>> lists = new TreeMap<>();
        for (String[] query : SampleInputs.queries()) {
            String ask = "/v1/recommendations?user=" + query[0];
            Map<String, String> paths = new TreeMap<>(Map.of("similar", "/v1/similar?user=" + query[0]));
            for (String ranker : RANKERS) {
                paths.put(ranker, ask + "&ranker=" + ranker + "&relation=" + query[1]);
                paths.put(ranker + ", all relations", ask + "&ranker=" + ranker);
            }
            for (Map.Entry<String, String> path : paths.entrySet()) {
                lists.computeIfAbsent(path.getKey(), way -> new ArrayList<>())
                        .add(targets(service.get(path.getValue())));
            }
        }
        List<Double> scores = new ArrayList<>();
        for (String[] pair : SampleInputs.pairs()) {
            scores.add(service.get("/v1/score?source=%s&target=%s&relation=%s".formatted(pair[0], pair[1], pair[2]))
                    .get("score")
                    .asDouble());
        }
        return new RankingAnswers(lists, scores);
    }

    void assertCloseTo(RankingAnswers released) {
        assertThat(lists).containsOnlyKeys(released.lists.keySet());
        released.lists.forEach((way, before) -> {
            List<List<String>> now = lists.get(way);
            assertThat(now).as(way).hasSameSizeAs(before);
            double kept = 0;
            for (int query = 0; query < before.size(); query++) {
                kept += before.get(query).stream()
                        .filter(now.get(query)::contains)
                        .count();
            }
            int listed = before.stream().mapToInt(List::size).sum();
            assertThat(listed).isPositive();
            assertThat(kept / listed)
                    .as("the share of the release's targets that are still listed: %s", way)
                    .isGreaterThanOrEqualTo(LEAST_SHARE_KEPT);
        });
        double largest = released.scores.stream().mapToDouble(Math::abs).max().orElseThrow();
        assertThat(largest).isPositive();
        assertThat(scores)
                .zipSatisfy(
                        released.scores,
                        (now, before) -> assertThat(now).isCloseTo(before, within(SCORE_TOLERANCE * largest)));
    }

    private static List<String> targets(JsonNode reply) {
        return reply.get("items").findValuesAsText("target");
    }
}
