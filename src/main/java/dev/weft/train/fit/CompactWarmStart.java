package dev.weft.train.fit;

import dev.weft.kernel.Matrix;
import dev.weft.model.Model;
import dev.weft.model.array.Chunks;
import dev.weft.model.factor.CompactFactors;
import dev.weft.model.factor.Factors;
import dev.weft.model.graph.TieTable;
import dev.weft.train.solver.CompactSolver;
import dev.weft.train.solver.RelationCells;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Copies an earlier model into a solver, in the input's numbering. New users start at zero and new cells at T = O. The
 * rows of users who are gone are left behind, which is how an erased user leaves the model.
 */
final class CompactWarmStart {
    private final FitInput input;
    private final Model start;
    private final int[] oldUsers;
    private final int[] oldRelations;

    /** An input that was numbered after no model has the same users and relations as the start. */
    CompactWarmStart(FitInput input, Model start) {
        this.input = input;
        this.start = start;
        boolean same = input.keptUsers.length == 0;
        oldUsers = same ? IntStream.range(0, start.users().size()).toArray() : input.keptUsers;
        oldRelations = same ? IntStream.range(0, start.relations().size()).toArray() : input.keptRelations;
    }

    void copyInto(CompactSolver solver, LinkTensor tensor) {
        Factors factors = start.factors();
        int width = solver.basis(0).columns();
        new Chunks(oldUsers.length).forEach((from, to) -> {
            float[] row = new float
                    [Math.max(
                            width,
                            Math.max(factors.first().width(), factors.second().width()))];
            for (int user = from; user < to; user++) {
                factors.readSource(oldUsers[user], row, 0);
                System.arraycopy(
                        row,
                        0,
                        solver.basis(0).data(),
                        solver.basis(0).index(user, 0),
                        Math.min(width, factors.first().width()));
                factors.readTarget(oldUsers[user], row, 0);
                System.arraycopy(
                        row,
                        0,
                        solver.basis(1).data(),
                        solver.basis(1).index(user, 0),
                        Math.min(width, factors.second().width()));
            }
        });
        IntFunction<Matrix> cores = relation -> Matrix.zeros(width, width);
        if (factors instanceof CompactFactors compact) {
            for (int relation = 0; relation < oldRelations.length; relation++) {
                copyWeights(compact, relation, tensor.observed().get(relation), solver.weights(relation));
            }
            cores = relation -> relation < oldRelations.length
                    ? compact.core(oldRelations[relation])
                            .rowRange(0, width)
                            .firstColumns(width)
                            .times(1)
                    : Matrix.zeros(width, width);
        }
        solver.resume(
                Arrays.copyOf(factors.first().values(), width),
                Arrays.copyOf(factors.second().values(), width),
                cores);
    }

    /** Kept users keep their order, so a user's old and new ties can be merged. */
    private void copyWeights(CompactFactors factors, int relation, float[] observed, float[] weights) {
        TieTable old = start.ties();
        RelationCells cells = input.cells().get(relation);
        cells.forEachRow(input.ties(), (user, firstTie, from, to) -> {
            if (user >= oldUsers.length) {
                return;
            }
            long tie = old.start(oldUsers[user], oldRelations[relation]);
            long end = old.end(oldUsers[user], oldRelations[relation]);
            for (int at = from; at < to && tie < end && cells.other(at) < oldUsers.length; ) {
                int order = Integer.compare(oldUsers[cells.other(at)], old.other(old.entry(tie)));
                if (order == 0 && !Float.isNaN(observed[at]) && factors.outboundWeight(tie) != 0) {
                    weights[at] = factors.outboundWeight(tie);
                }
                at += order <= 0 ? 1 : 0;
                tie += order >= 0 ? 1 : 0;
            }
        });
    }
}
