package dev.weft.model.array;

/** The high half of a float: all of its range, and a precision of one part in 512. */
public final class BFloat16 {
    public static final int BITS = 16;

    private BFloat16() {}

    public static int encode(float value) {
        return (Float.floatToRawIntBits(value) + 0x8000) >>> BITS;
    }

    /** Reads the low 16 bits. */
    public static float decode(long code) {
        return Float.intBitsToFloat((int) code << BITS);
    }

    public static float round(float value) {
        return decode(encode(value));
    }
}
