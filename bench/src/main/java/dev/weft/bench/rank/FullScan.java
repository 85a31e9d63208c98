package dev.weft.bench.rank;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.Model;
import dev.weft.model.array.TopK;
import dev.weft.model.factor.Factors;
import dev.weft.rank.factor.FactorIndex;
import dev.weft.rank.graph.BaselineRankers;
import dev.weft.rank.query.Query;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The baseline of the search: one pass for each query over every target's row, held as floats, with the SIMD kernel. */
final class FullScan {
    private static final Kernel KERNEL = Kernel.best();
    private static final int BLOCK = 1024;

    private final Model model;
    private final FactorIndex index;
    private final int users;
    private final float[] boosts;
    private final Matrix[] rows;
    private final int[] block = IntStream.range(0, BLOCK).toArray();

    FullScan(Model model) {
        this.model = model;
        index = new FactorIndex(model);
        users = model.users().size();
        boosts = model.linkValues().boosts(model.tensor().sums());
        Factors factors = model.factors();
        int first = factors.first().width();
        rows = new Matrix[model.relations().size()];
        Arrays.parallelSetAll(rows, relation -> {
            Matrix all = Matrix.zeros(users, first + factors.second().width());
            for (int user = 0; user < users; user++) {
                factors.readInbound(user, relation, all.data(), all.index(user, 0));
                factors.readTarget(user, all.data(), all.index(user, first));
            }
            return all;
        });
    }

    List<String> top(Query query) {
        int user = model.users().number(query.user());
        int relation = model.relations().number(Objects.requireNonNull(query.relation()));
        Matrix probe = index.probe(index.embedding(user), relation).row();
        IntPredicate open = BaselineRankers.open(model.ties(), user, relation);
        TopK best = new TopK(query.k());
        float[] dots = new float[BLOCK];
        for (int from = 0; from < users; from += BLOCK) {
            int size = Math.min(BLOCK, users - from);
            KERNEL.gatherDots(block, dots, 0, size, rows[relation].rowRange(from, from + size), probe, 0);
            for (int at = 0; at < size; at++) {
                float score = boosts[from + at] * dots[at];
                if (score >= best.floor() && open.test(from + at)) {
                    best.offer(from + at, score);
                }
            }
        }
        return IntStream.of(best.ranked().users()).mapToObj(model.users()::name).toList();
    }
}
