package dev.weft.rank.factor;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.rank.query.ScoredUsers;
import dev.weft.rank.query.TopK;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * An inner-product search over all users: score(j) = boost[j] · (q₁·first[j] + q₂·second[j]). Immutable; it shares the
 * factors and adds 8 bytes a user.
 *
 * <p>No score can pass |q| times the target's length, so targets are visited from the longest down and the search ends
 * once that bound falls under the worst score kept. Popularity is so uneven that this comes early. Lengths are taken
 * after weighting each column, which leaves the products as they are and tightens the bound.
 */
public final class InnerProductIndex {
    private static final Kernel KERNEL = Kernel.best();

    private static final int CHUNK = 64;

    /** Lengths are sorted only by their exponent and top three bits, so that users of one step stay in memory order. */
    private static final int STEP_SHIFT = 20;

    private static final int STEPS = 1 << (Integer.SIZE - 1 - STEP_SHIFT);

    /** Covers the rounding of the bound. */
    private static final float MARGIN = 1.0001f;

    private final Side first;
    private final Side second;
    private final float[] boosts;
    private final float[] lengths;
    private final int[] order;

    /** One of the two matrices, with the weight of each column's square in a length; 0 where every q has 0. */
    @SuppressWarnings("ArrayRecordComponent")
    record Side(Matrix rows, float[] weights) {
        float squaredLength(int row) {
            float sum = 0;
            for (int column = 0; column < weights.length; column++) {
                float value = rows.get(row, column);
                sum += weights[column] * value * value;
            }
            return sum;
        }

        double dualSquaredLength(Matrix query) {
            double sum = 0;
            for (int column = 0; column < weights.length; column++) {
                double value = query.get(0, column);
                sum += weights[column] == 0 ? 0 : value * value / weights[column];
            }
            return sum;
        }
    }

    /**
     * A query.
     *
     * @param first q₁, one row
     * @param second q₂, one row
     * @param extra empty, or a term to add to each user's product, which leaves the search no bound to stop at
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Probe(Matrix first, Matrix second, float[] extra) {}

    InnerProductIndex(Side first, Side second, float[] boosts) {
        this.first = first;
        this.second = second;
        this.boosts = boosts;
        lengths = new float[boosts.length];
        IntStream.range(0, lengths.length).parallel().forEach(user -> {
            lengths[user] = boosts[user] * (float) Math.sqrt(first.squaredLength(user) + second.squaredLength(user));
        });
        int[] next = new int[STEPS + 1];
        for (float length : lengths) {
            next[STEPS - step(length)]++;
        }
        for (int step = 1; step <= STEPS; step++) {
            next[step] += next[step - 1];
        }
        order = new int[lengths.length];
        for (int user = 0; user < order.length; user++) {
            order[next[STEPS - 1 - step(lengths[user])]++] = user;
        }
    }

    private static int step(float length) {
        return (Float.floatToIntBits(length) & Integer.MAX_VALUE) >> STEP_SHIFT;
    }

    /** The exact best of those that {@code open} admits. */
    public ScoredUsers top(Probe probe, int count, IntPredicate open) {
        return top(probe, count, open, order.length);
    }

    /** The same among only about the {@code budget} longest targets. */
    public ScoredUsers top(Probe probe, int count, IntPredicate open, int budget) {
        return search(probe, count, open, budget, Float.POSITIVE_INFINITY);
    }

    /** The best of just these, leaving out any whom the factors do not know. */
    public ScoredUsers topOf(Probe probe, int count, IntStream candidates) {
        int[] users = candidates.filter(user -> user < order.length).toArray();
        float[] scores = new float[users.length];
        score(probe, users, users.length, scores, new float[users.length]);
        TopK best = new TopK(Math.min(count, users.length));
        for (int at = 0; at < users.length; at++) {
            best.offer(users[at], scores[at]);
        }
        return best.ranked();
    }

    /** The exact best if one of {@code wanted} is among them, and otherwise, much sooner, any list without one. */
    public ScoredUsers topIfAmong(Probe probe, int count, IntPredicate open, int[] wanted) {
        float[] scores = new float[wanted.length];
        score(probe, wanted, wanted.length, scores, new float[wanted.length]);
        float highest = Float.NEGATIVE_INFINITY;
        for (float score : scores) {
            highest = Math.max(highest, score);
        }
        return search(probe, count, open, order.length, highest);
    }

    /** Also ends once all that are kept score more than {@code enough}. */
    private ScoredUsers search(Probe probe, int count, IntPredicate open, int budget, float enough) {
        TopK best = new TopK(Math.min(count, order.length));
        float reach = probe.extra.length > 0 ? Float.POSITIVE_INFINITY : MARGIN * length(probe);
        int[] users = new int[CHUNK];
        float[] scores = new float[CHUNK];
        float[] scratch = new float[CHUNK];
        for (int from = 0; from < Math.min(budget, order.length) && best.floor() <= enough; from += CHUNK) {
            if (reach * Float.intBitsToFloat((step(lengths[order[from]]) + 1) << STEP_SHIFT) < best.floor()) {
                break;
            }
            int size = Math.min(CHUNK, order.length - from);
            System.arraycopy(order, from, users, 0, size);
            score(probe, users, size, scores, scratch);
            for (int at = 0; at < size; at++) {
                if (scores[at] >= best.floor() && open.test(users[at])) {
                    best.offer(users[at], scores[at]);
                }
            }
        }
        return best.ranked();
    }

    /** Writes the scores of the first {@code count} users, and in {@code secondParts} what q₂ adds to each. */
    public void score(Probe probe, int[] users, int count, float[] scores, float[] secondParts) {
        KERNEL.gatherDots(users, scores, 0, count, first.rows, probe.first, 0);
        KERNEL.gatherDots(users, secondParts, 0, count, second.rows, probe.second, 0);
        for (int at = 0; at < count; at++) {
            float boost = boosts[users[at]];
            float extra = probe.extra.length > 0 ? probe.extra[users[at]] : 0;
            scores[at] = boost * (scores[at] + secondParts[at] + extra);
            secondParts[at] *= boost;
        }
    }

    public float length(int user) {
        return lengths[user];
    }

    public float length(Probe probe) {
        return (float) Math.sqrt(first.dualSquaredLength(probe.first) + second.dualSquaredLength(probe.second));
    }
}
