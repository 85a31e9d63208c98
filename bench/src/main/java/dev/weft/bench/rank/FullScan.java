package dev.weft.bench.rank;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.LinkValues;
import dev.weft.model.Model;
import dev.weft.nort.Factor;
import dev.weft.rank.query.Query;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/** The baseline of the search: one pass over both modes' float factors for each query, in order, with the SIMD kernel. */
final class FullScan {
    private static final Kernel KERNEL = Kernel.best();
    private static final int BLOCK = 1024;

    private final Model model;
    private final int users;
    private final float[] boosts;
    private final int[] block = IntStream.range(0, BLOCK).toArray();

    private record Scored(int user, float score) {}

    FullScan(Model model) {
        this.model = model;
        users = model.users().size();
        boosts = new float[users];
        LinkValues values = model.linkValues();
        for (int user = 0; user < users; user++) {
            boosts[user] = values.boost(model.margins().columns()[user]);
        }
    }

    /** The best targets, in no order. */
    List<String> top(Query query) {
        int user = model.users().number(query.user());
        int relation = model.relations().number(Objects.requireNonNull(query.relation()));
        Factor first = model.factors().factors().get(0);
        Factor second = model.factors().factors().get(1);
        Matrix firstQuery = shrunkRow(first, first.left(), user);
        Matrix secondQuery = shrunkRow(second, second.right(), relation * users + user);
        Matrix firstRows = matrix(first, first.right()).rowRange(relation * users, (relation + 1) * users);
        Matrix secondRows = matrix(second, second.left());

        PriorityQueue<Scored> best = new PriorityQueue<>(Comparator.comparingDouble(Scored::score));
        float floor = Float.NEGATIVE_INFINITY;
        float[] one = new float[BLOCK];
        float[] two = new float[BLOCK];
        for (int from = 0; from < users; from += BLOCK) {
            int size = Math.min(BLOCK, users - from);
            KERNEL.gatherDots(block, one, 0, size, firstRows.rowRange(from, from + size), firstQuery, 0);
            KERNEL.gatherDots(block, two, 0, size, secondRows.rowRange(from, from + size), secondQuery, 0);
            for (int at = 0; at < size; at++) {
                float score = boosts[from + at] * (one[at] + two[at]);
                if (score > floor && from + at != user && model.graph().find(user, from + at, relation) < 0) {
                    best.add(new Scored(from + at, score));
                    if (best.size() > query.k()) {
                        best.remove();
                        floor = best.element().score;
                    }
                }
            }
        }
        return best.stream().map(scored -> model.users().name(scored.user)).toList();
    }

    private static Matrix matrix(Factor factor, float[] values) {
        return Matrix.wrap(values, values.length / factor.width(), factor.width());
    }

    private static Matrix shrunkRow(Factor factor, float[] values, int row) {
        double[] s = factor.singularValues();
        double[] y = factor.shrunkValues();
        Matrix shrunk = Matrix.zeros(1, factor.width());
        for (int at = 0; at < factor.rank(); at++) {
            shrunk.set(0, at, (float) (values[row * factor.width() + at] * y[at] / s[at]));
        }
        return shrunk;
    }
}
