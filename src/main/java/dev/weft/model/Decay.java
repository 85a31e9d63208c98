package dev.weft.model;

/** 0.5^(age / half-life), from a table. */
public final class Decay {
    private static final int AGES_PER_STEP = 8;

    private final float[] table = new float[Timeline.OLDEST / AGES_PER_STEP + 1];

    /** The half-life is a share of {@link Timeline#OLDEST}, or 0 for no decay. */
    public Decay(double halfLife) {
        for (int step = 0; step < table.length; step++) {
            double halvings = halfLife == 0 ? 0 : step * AGES_PER_STEP / (halfLife * Timeline.OLDEST);
            // Subnormal floats are very slow to compute with, so stop far above them.
            table[step] = (float) Math.pow(0.5, Math.min(halvings, 40));
        }
    }

    public float at(int age) {
        return table[age / AGES_PER_STEP];
    }
}
