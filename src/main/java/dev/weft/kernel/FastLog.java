package dev.weft.kernel;

/** A logarithm for features, of which a query takes thousands. */
public final class FastLog {
    private static final int ONE_BITS = Float.floatToRawIntBits(1);
    private static final float PER_DOUBLING = 0x1p-23f;

    private FastLog() {}

    /** log₂(1 + x) for x ≥ 0, exact at powers of two and straight between them. */
    public static float log(float x) {
        return (Float.floatToRawIntBits(1 + x) - ONE_BITS) * PER_DOUBLING;
    }
}
