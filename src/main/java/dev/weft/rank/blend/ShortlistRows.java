package dev.weft.rank.blend;

import dev.weft.kernel.Matrix;
import java.util.Arrays;

/** The features of a shortlist while they are filled in: a row for each target, which starts with its {@link Feature}s. */
final class ShortlistRows {
    private static final int WIDTH = Feature.COUNT + ShortlistFeature.COUNT;

    /** Ascending. */
    final int[] targets;

    private final float[] values;

    ShortlistRows(CandidateSet all, int[] chosen) {
        targets = chosen.clone();
        Arrays.sort(targets);
        values = new float[targets.length * WIDTH];
        for (int row = 0; row < targets.length; row++) {
            int from = Arrays.binarySearch(all.targets(), targets[row]) * Feature.COUNT;
            System.arraycopy(all.features().data(), from, values, row * WIDTH, Feature.COUNT);
        }
    }

    /** The target's row, or a negative number. */
    int find(int target) {
        return Arrays.binarySearch(targets, target);
    }

    float get(int row, Feature feature) {
        return values[row * WIDTH + feature.ordinal()];
    }

    void set(int row, ShortlistFeature feature, float value) {
        values[index(row, feature)] = value;
    }

    void raise(int row, ShortlistFeature feature, float value) {
        set(row, feature, Math.max(values[index(row, feature)], value));
    }

    /** Sets the first rows, as many as there are values. */
    void setEach(ShortlistFeature feature, float[] byRow) {
        for (int row = 0; row < byRow.length; row++) {
            set(row, feature, byRow[row]);
        }
    }

    void setAll(ShortlistFeature feature, float value) {
        for (int row = 0; row < targets.length; row++) {
            set(row, feature, value);
        }
    }

    CandidateSet candidates() {
        return new CandidateSet(targets, Matrix.wrap(values, targets.length, WIDTH));
    }

    private static int index(int row, ShortlistFeature feature) {
        return row * WIDTH + Feature.COUNT + feature.ordinal();
    }
}
