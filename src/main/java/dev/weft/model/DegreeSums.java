package dev.weft.model;

import dev.weft.model.array.PackedArray;

/**
 * For each user, the sum of the tensor's values from them and to them before degree scaling, over all relations. Zeros
 * under the {@code values} objective, which scales nothing. The sections {@code rows} and {@code columns} hold floats.
 */
public record DegreeSums(PackedArray rows, PackedArray columns) {
    public DegreeSums(float[] rows, float[] columns) {
        this(PackedArray.ofFloats(rows), PackedArray.ofFloats(columns));
    }

    public static DegreeSums zeros(int users) {
        return new DegreeSums(PackedArray.zeros(users, 1), PackedArray.zeros(users, 1));
    }

    /** 0 for a user whom the model does not know. */
    public float row(int user) {
        return user < rows.length() ? rows.getFloat(user) : 0;
    }

    public float column(int user) {
        return user < columns.length() ? columns.getFloat(user) : 0;
    }
}
