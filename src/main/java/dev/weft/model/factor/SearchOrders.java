package dev.weft.model.factor;

import dev.weft.kernel.Matrix;
import dev.weft.model.array.Chunks;
import dev.weft.model.array.PackedArray;
import dev.weft.model.array.Sections;
import dev.weft.model.graph.LinkGraph;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The orders in which a search visits the targets. Each section is a {@link SearchOrder}:
 *
 * <ul>
 *   <li>{@code relation.N}, and {@code relation.-1} for all together: by boost · |[Gᵣ, U₂]|. It lists everyone, or
 *       if most have no ties in the relation, only those who do.
 *   <li>{@code untied}: everyone by boost · |U₂|, which is the length of those whom a relation's order leaves out
 *   <li>{@code alike}: everyone by their length in the search for similar users
 * </ul>
 */
public record SearchOrders(Sections sections, int relations) {
    private static final String ALIKE = "alike";
    private static final String UNTIED = "untied";

    /** Takes rows of G. The relation is {@link LinkGraph#ANY} for their mean, if there is more than one. */
    @FunctionalInterface
    public interface InboundRows {
        void accept(int user, int relation, Matrix row);
    }

    /** Gives the rows of G that are not zero, for a range of users in turn. */
    @FunctionalInterface
    interface InboundSource {
        void give(int from, int to, InboundRows rows);
    }

    public SearchOrder of(int relation) {
        return new SearchOrder(sections.get("relation." + (relations == 1 ? 0 : relation)));
    }

    public SearchOrder untied() {
        return new SearchOrder(sections.get(UNTIED));
    }

    public SearchOrder alike() {
        return new SearchOrder(sections.get(ALIKE));
    }

    /** The orders once each user's boost is multiplied by their factor. */
    public SearchOrders boosted(float[] factors) {
        Sections out = new Sections();
        sections.all().entrySet().parallelStream().forEach(order -> {
            PackedArray entries = order.getValue();
            out.put(
                    order.getKey(),
                    order.getKey().equals(ALIKE)
                            ? entries
                            : new SearchOrder(entries).scaled(factors).entries());
        });
        return new SearchOrders(out, relations);
    }

    /** Is handed to the factors, which measure their rows into it. */
    public static final class Builder {
        private final TargetLengths weights;
        private final float[] boosts;
        private final int relations;
        private final Sections out = new Sections();

        /** A target's score is multiplied by their boost. */
        public Builder(TargetLengths weights, float[] boosts, int relations) {
            this.weights = weights;
            this.boosts = boosts;
            this.relations = relations;
        }

        void measure(Matrix sources, Matrix targets, InboundSource inbound) {
            long[] untied = new long[boosts.length];
            long[] alike = new long[boosts.length];
            List<Int2ObjectMap<LongArrayList>> chunks = new Chunks(boosts.length).map((from, to) -> {
                float[] own = new float[to - from];
                for (int user = from; user < to; user++) {
                    own[user - from] = squared(weights.target(), targets, user);
                    untied[user] = SearchOrder.entry(user, boosts[user] * Math.sqrt(own[user - from]));
                    double likeness = squared(weights.sourceLikeness(), sources, user)
                            + squared(weights.targetLikeness(), targets, user);
                    alike[user] = SearchOrder.entry(user, Math.sqrt(likeness / (likeness + weights.likenessFloor())));
                }
                Int2ObjectMap<LongArrayList> found = new Int2ObjectOpenHashMap<>();
                inbound.give(from, to, (user, relation, row) -> {
                    double length = Math.sqrt(own[user - from] + squared(weights.inbound(), row, 0));
                    found.computeIfAbsent(relation, absent -> new LongArrayList())
                            .add(SearchOrder.entry(user, boosts[user] * length));
                });
                return found;
            });
            out.put(UNTIED, SearchOrder.of(List.of(LongArrayList.wrap(untied))).entries());
            out.put(ALIKE, SearchOrder.of(List.of(LongArrayList.wrap(alike))).entries());
            IntStream.range(relations == 1 ? 0 : LinkGraph.ANY, relations)
                    .parallel()
                    .forEach(relation -> {
                        List<LongArrayList> parts = chunks.stream()
                                .map(chunk -> chunk.get(relation))
                                .filter(Objects::nonNull)
                                .toList();
                        out.put(
                                "relation." + relation,
                                SearchOrder.of(completed(parts, untied)).entries());
                    });
        }

        /** Where few are left out, listing them spares a search the second order. */
        private static List<LongArrayList> completed(List<LongArrayList> parts, long[] untied) {
            if (2L * parts.stream().mapToInt(LongArrayList::size).sum() < untied.length) {
                return parts;
            }
            long[] all = untied.clone();
            for (LongArrayList part : parts) {
                for (int at = 0; at < part.size(); at++) {
                    all[SearchOrder.userOf(part.getLong(at))] = part.getLong(at);
                }
            }
            return List.of(LongArrayList.wrap(all));
        }

        private static float squared(float[] columnWeights, Matrix rows, int row) {
            return TargetLengths.squared(columnWeights, rows.data(), rows.index(row, 0));
        }

        public SearchOrders build() {
            return new SearchOrders(out, relations);
        }
    }
}
