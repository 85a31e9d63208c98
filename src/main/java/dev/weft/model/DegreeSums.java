package dev.weft.model;

/**
 * For each user, the sum of the tensor's values from them and to them before degree scaling, over all relations. Zeros
 * under the {@code values} objective, which scales nothing.
 */
@SuppressWarnings("ArrayRecordComponent")
public record DegreeSums(float[] rows, float[] columns) {
    public static DegreeSums zeros(int users) {
        return new DegreeSums(new float[users], new float[users]);
    }
}
