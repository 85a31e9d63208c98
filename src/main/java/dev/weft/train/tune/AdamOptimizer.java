package dev.weft.train.tune;

/** An array of weights with its gradient, stepped by Adam with decoupled weight decay. */
final class AdamOptimizer {
    private static final float MEAN_MEMORY = 0.9f;
    private static final float SQUARE_MEMORY = 0.99f;
    private static final float EPSILON = 1e-4f;

    final float[] weights;
    final float[] gradient;

    private final float decay;
    private final float[] mean;
    private final float[] square;
    private int steps;

    /** At each step the weights shrink by {@code decay} times the learning rate. */
    AdamOptimizer(int size, float decay) {
        this.decay = decay;
        weights = new float[size];
        gradient = new float[size];
        mean = new float[size];
        square = new float[size];
    }

    /** Steps against the gradient, and clears it. */
    void step(float rate) {
        steps++;
        float meanScale = (float) (rate / (1 - Math.pow(MEAN_MEMORY, steps)));
        float squareScale = (float) (1 / (1 - Math.pow(SQUARE_MEMORY, steps)));
        for (int at = 0; at < weights.length; at++) {
            // The tiny term keeps the averages of an idle weight from fading into slow subnormal floats.
            float slope = gradient[at] + 1e-12f;
            mean[at] += (1 - MEAN_MEMORY) * (slope - mean[at]);
            square[at] += (1 - SQUARE_MEMORY) * (slope * slope - square[at]);
            weights[at] -= meanScale * mean[at] / ((float) Math.sqrt(squareScale * square[at]) + EPSILON)
                    + rate * decay * weights[at];
            gradient[at] = 0;
        }
    }
}
