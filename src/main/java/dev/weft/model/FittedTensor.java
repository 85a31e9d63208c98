package dev.weft.model;

import dev.weft.model.array.Sections;
import dev.weft.model.factor.DenseFactors;
import dev.weft.model.factor.Factors;
import dev.weft.model.factor.SearchOrders;
import dev.weft.model.factor.TargetLengths;
import dev.weft.model.graph.TieTable;

/** The part of a model that one fit makes. */
public record FittedTensor(Factors factors, SearchOrders orders, DegreeSums sums, ValueRanges ranges) {
    /** Measures the targets of dense factors. */
    public static FittedTensor of(
            DenseFactors factors, DegreeSums sums, ValueRanges ranges, LinkValues values, int relations) {
        int users = (int) sums.rows().length();
        SearchOrders.Builder orders = new SearchOrders.Builder(
                TargetLengths.of(factors.first(), factors.second(), factors.amplification(), users, relations),
                values.boosts(sums),
                relations);
        factors.measure(orders);
        return new FittedTensor(factors, orders.build(), sums, ranges);
    }

    /** That of a graph which has nothing to learn from. */
    public static FittedTensor zeros(int users, int relations) {
        return of(
                DenseFactors.zeros(users, relations),
                DegreeSums.zeros(users),
                ValueRanges.NONE,
                new LinkValues(Hyperparameters.DEFAULTS),
                relations);
    }

    public static FittedTensor open(Sections in, TieTable ties, ValueRanges ranges) {
        DegreeSums sums = new DegreeSums(in.get("sums.rows", ties.users()), in.get("sums.columns", ties.users()));
        return new FittedTensor(
                Factors.open(in.in("factors"), ties),
                new SearchOrders(in.in("orders"), ties.relations()),
                sums,
                ranges);
    }

    /** {@code factors}, {@code orders} and {@code sums}, as their own types describe them. */
    public Sections sections() {
        Sections out = new Sections();
        out.in("factors").putAll(factors.sections());
        out.in("orders").putAll(orders.sections());
        out.put("sums.rows", sums.rows());
        out.put("sums.columns", sums.columns());
        return out;
    }
}
