package dev.weft.train.fit;

import dev.weft.model.Model;
import dev.weft.model.factor.DenseFactors;
import dev.weft.nort.Factor;
import dev.weft.nort.Factorization;
import dev.weft.nort.Shape;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Fits an earlier model's factors to an input's numbering. */
final class DenseWarmStart {
    private DenseWarmStart() {}

    /**
     * The factors without the rows of the users and relations that are gone. That is how an erased user leaves the
     * model. Where nobody has gone, nothing is copied.
     */
    static Factorization of(Model start, FitInput input) {
        Factorization old = ((DenseFactors) start.factors()).factorization();
        int[] users = input.keptUsers;
        int[] relations = input.keptRelations;
        int oldUsers = old.shape().size(0);
        if (users.length == 0
                || (users.length == oldUsers && relations.length == old.shape().size(2))) {
            return old;
        }
        List<Factor> factors = old.factors().stream()
                .map(factor -> {
                    int[] own = factor.axis() == 2 ? relations : users;
                    int[] slow = factor.axis() == 2 ? users : relations;
                    IntUnaryOperator column = row -> slow[row / users.length] * oldUsers + users[row % users.length];
                    return new Factor(
                            factor.axis(),
                            rows(factor.left(), factor.width(), own.length, row -> own[row]),
                            rows(factor.right(), factor.width(), slow.length * users.length, column),
                            factor.singularValues(),
                            factor.shrunkValues());
                })
                .toList();
        return new Factorization(new Shape(users.length, users.length, relations.length), old.offset(), factors);
    }

    private static float[] rows(float[] matrix, int width, int count, IntUnaryOperator oldRow) {
        float[] kept = new float[count * width];
        for (int row = 0; row < count; row++) {
            System.arraycopy(matrix, oldRow.applyAsInt(row) * width, kept, row * width, width);
        }
        return kept;
    }
}
