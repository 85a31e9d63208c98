package dev.weft.train.fit;

import dev.weft.nort.Factor;
import dev.weft.nort.Factorization;
import dev.weft.nort.Shape;
import dev.weft.train.data.TrainingSet;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Fits an earlier model's factors to a snapshot's numbering. */
public final class WarmStart {
    private WarmStart() {}

    /**
     * The factors without the rows of the users and relations that are gone. That is how an erased user leaves the
     * model. Where nobody has gone, nothing is copied.
     */
    public static Factorization of(Factorization old, TrainingSet snapshot) {
        int[] users = snapshot.keptUsers();
        int[] relations = snapshot.keptRelations();
        int oldUsers = old.shape().size(0);
        if (users.length == oldUsers && relations.length == old.shape().size(2)) {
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
