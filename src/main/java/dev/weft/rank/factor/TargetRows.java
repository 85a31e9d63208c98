package dev.weft.rank.factor;

import dev.weft.kernel.Matrix;

/** Works out targets' rows from the model. A target's score is its boost times the product of its row with a probe. */
interface TargetRows {
    int width();

    /** Overwrites {@link #width} floats from {@code at} on, and may use one more. Returns the boost. */
    float read(int user, float[] out, int at);

    /** Zeros for so many rows, with room for that float after the last. */
    default Matrix allocate(int rows) {
        return Matrix.wrap(new float[rows * width() + 1], rows, width());
    }
}
