package dev.weft.train.tune;

import dev.weft.kernel.Matrix;

/** Up to {@link #ROWS} rows of features in one relation, with a loss on their scores. */
interface Example {
    int ROWS = 64;

    int relation();

    Matrix features();

    /** For each row, what it shares its luck with in other examples; or empty, where rows are independent. */
    default long[] groups() {
        return new long[0];
    }

    /** The loss of these scores. May overwrite them. */
    double loss(float[] scores);

    /** Replaces each score by the loss's slope there. */
    void toSlopes(float[] scores);
}
