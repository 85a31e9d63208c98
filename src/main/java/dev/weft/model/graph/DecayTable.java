package dev.weft.model.graph;

/** 0.5^(age / half-life), from a table. */
public final class DecayTable {
    private static final int AGES_PER_STEP = 8;

    private final float[] table = new float[AgeScale.OLDEST / AGES_PER_STEP + 1];

    /** The half-life is a share of {@link AgeScale#OLDEST}, or 0 for no decay. */
    public DecayTable(double halfLife) {
        for (int step = 0; step < table.length; step++) {
            double halvings = halfLife == 0 ? 0 : step * AGES_PER_STEP / (halfLife * AgeScale.OLDEST);
            // Subnormal floats are very slow to compute with, so stop far above them.
            table[step] = (float) Math.pow(0.5, Math.min(halvings, 40));
        }
    }

    public float at(int age) {
        return table[age / AGES_PER_STEP];
    }
}
