package dev.weft.model;

import java.util.List;

/**
 * How well some methods listed links that none of them had seen.
 *
 * @param heldOut which links those were: the {@code newest} or {@code random} ones
 * @param queries how many (user, relation) lists were judged
 * @param methods {@code weft}, {@code factors}, {@code popular}, {@code trending} and {@code adamic-adar}
 */
public record RankingQuality(String heldOut, int queries, int k, List<Figures> methods) {
    /**
     * One method's means over the queries.
     *
     * @param ndcgError the standard error of {@code ndcg}
     */
    public record Figures(String method, double ndcg, double ndcgError, double recall, double mrr) {}
}
