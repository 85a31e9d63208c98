package dev.weft.rank.factor;

/** Works out targets' rows from the model. A target's score is its boost times the product of its row with a probe. */
interface TargetRows {
    int width();

    /** Overwrites {@link #width} floats from {@code at} on, and returns the boost. */
    float read(int user, float[] out, int at);
}
