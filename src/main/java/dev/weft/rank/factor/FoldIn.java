package dev.weft.rank.factor;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.Hyperparameters;
import dev.weft.model.IdDictionary;
import dev.weft.model.LinkValues;
import dev.weft.rank.query.UserLinks;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Refits one user's row to their live cells, with everything else held fixed. It repeats training's own step:
 *
 * <pre>
 * xᵣ = (a·R₁ᵣᵀ + bᵣ·U₂ᵀ) / D          zᵣ = (1 − w₀) xᵣ, with observed cells replaced by their values
 * a  = Σᵣ zᵣ·R₁ᵣ ∘ y₁/s₁³             bᵣ = zᵣ·U₂ ∘ y₂/s₂
 * </pre>
 *
 * Since Σᵣ R₁ᵣᵀR₁ᵣ = diag(s₁²) and U₂ᵀU₂ = I, the dense part of z needs only Cᵣ = R₁ᵣᵀU₂, and a step costs O(relations ·
 * k² + cells · k). A third mode is left out: each mode approximates the whole tensor. Immutable.
 */
public final class FoldIn {
    private static final Kernel KERNEL = Kernel.best();

    private static final int LINK_STEPS = 5;

    /** With no weight on absent cells, a step moves the row only by the share of it that is observed. */
    private static final int VALUE_STEPS = 100;

    private final FactorIndex space;
    private final List<Matrix> crossed;
    private final int[] columns;
    private final int modes;

    /** A user's observed cells, grouped by relation. */
    private static final class Row {
        final int[] starts;
        final int[] targets;
        final float[] values;
        float scale = 1;

        Row(int[] starts) {
            this.starts = starts;
            targets = new int[starts[starts.length - 1]];
            values = new float[targets.length];
        }
    }

    public FoldIn(FactorIndex space) {
        this.space = space;
        columns = IntStream.range(0, space.first.width()).toArray();
        modes = space.second.width() > 0 ? 2 : 1;
        crossed = IntStream.range(0, space.relations)
                .parallel()
                .mapToObj(relation -> {
                    Matrix product = Matrix.zeros(space.first.width(), space.second.width());
                    KERNEL.multiplyAdd(space.slice(relation).transposed(), space.second.left, product);
                    return product;
                })
                .toList();
    }

    /** The trained row where that is current, or where the user has too many cells to refit in a query. */
    public UserEmbedding taste(UserLinks ego) {
        boolean known = ego.row() != IdDictionary.ABSENT;
        UserEmbedding taste = known && !ego.isStranger() ? space.taste(ego.row()) : space.blank();
        if (!ego.changed() || ego.isStranger() || (known && ego.cut())) {
            return taste;
        }
        Hyperparameters recipe = space.model.summary().recipe();
        Row row = observe(ego, recipe != null);
        for (int step = recipe == null ? VALUE_STEPS : LINK_STEPS; step > 0; step--) {
            taste = step(taste, row, recipe == null ? 1 : 1 - (float) recipe.zeroWeight());
        }
        return taste;
    }

    private Row observe(UserLinks ego, boolean links) {
        List<UserLinks.Tie> ties = ego.ties().stream()
                .filter(tie -> tie.other() < space.users && tie.relation() < space.relations)
                .filter(tie -> tie.out() != null || (links && linkValue(tie) > 0))
                .toList();
        int[] starts = new int[space.relations + 1];
        ties.forEach(tie -> starts[tie.relation() + 1]++);
        Arrays.parallelPrefix(starts, Integer::sum);
        Row row = new Row(starts);
        if (links) {
            row.scale = space.values.scale(
                    (float) ties.stream().mapToDouble(this::linkValue).sum());
        }
        int[] next = starts.clone();
        for (UserLinks.Tie tie : ties) {
            int at = next[tie.relation()]++;
            row.targets[at] = tie.other();
            row.values[at] = links
                    ? row.scale
                            * linkValue(tie)
                            * space.values.scale(space.model.margins().columns()[tie.other()])
                    : (float) (LinkValues.rating(tie.outWeight())
                            - space.model.factors().offset());
        }
        return row;
    }

    private float linkValue(UserLinks.Tie tie) {
        UserLinks.Edge out = tie.out();
        UserLinks.Edge in = tie.in();
        return space.values.mirrored(
                out == null ? 0 : space.values.value(out.weight(), out.age()),
                in == null ? 0 : space.values.value(in.weight(), in.age()));
    }

    private UserEmbedding step(UserEmbedding taste, Row row, float keep) {
        ModeFactors first = space.first;
        ModeFactors second = space.second;
        Matrix a = taste.first().times(keep / modes);
        Matrix b = taste.second().times(keep / modes);
        Matrix alongFirst = Matrix.zeros(1, first.width());
        Matrix alongSecond = b.times(1);
        float[] sparse = new float[row.targets.length];
        float[] secondPart = new float[row.targets.length];
        float[] fromSecond = new float[first.width()];
        for (int relation = 0; relation < space.relations; relation++) {
            int from = row.starts[relation];
            int to = row.starts[relation + 1];
            Matrix slice = space.slice(relation);

            // The sparse part of z: value − (1 − w₀) x at the observed cells.
            KERNEL.gatherDots(row.targets, sparse, from, to, slice, a, 0);
            KERNEL.gatherDots(row.targets, secondPart, from, to, second.left, b, relation);
            for (int at = from; at < to; at++) {
                sparse[at] = row.values[at] - sparse[at] - secondPart[at];
            }
            KERNEL.gatherAdd(row.targets, sparse, from, to, slice, alongFirst, 0);
            KERNEL.gatherAdd(row.targets, sparse, from, to, second.left, alongSecond, relation);

            // The dense part, where one mode's term meets the other's factor: a·Cᵣ and bᵣ·Cᵣᵀ.
            KERNEL.gatherAdd(columns, a.data(), 0, columns.length, crossed.get(relation), alongSecond, relation);
            KERNEL.gatherDots(columns, fromSecond, 0, columns.length, crossed.get(relation), b, relation);
            for (int at = 0; at < fromSecond.length; at++) {
                alongFirst.data()[at] += fromSecond[at];
            }
        }
        for (int at = 0; at < first.width(); at++) {
            double sparseShare = first.y[at] == 0 ? 0 : alongFirst.get(0, at) / (first.s[at] * first.s[at]);
            alongFirst.set(0, at, (float) (a.get(0, at) + sparseShare));
        }
        return new UserEmbedding(first.shrunk(alongFirst), second.shrunk(alongSecond), -1, 1 / (modes * row.scale));
    }
}
