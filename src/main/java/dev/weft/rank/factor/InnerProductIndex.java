package dev.weft.rank.factor;

import dev.weft.kernel.Kernel;
import dev.weft.kernel.Matrix;
import dev.weft.model.array.ScoredUsers;
import dev.weft.model.array.TopK;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * An inner-product search over all users. Safe for many threads.
 *
 * <p>No score can pass the probe's length times the target's, so targets are visited from the longest down and the
 * search ends once that bound falls under the worst score kept. Popularity is so uneven that this comes early.
 */
public final class InnerProductIndex {
    private static final Kernel KERNEL = Kernel.best();
    private static final int[] IN_ORDER = IntStream.range(0, TargetList.CHUNK).toArray();

    /** Covers the rounding of the bound. */
    private static final float MARGIN = 1.001f;

    private final int users;
    private final TargetRows rows;
    private final float[] lengthWeights;
    private final List<Part> parts;

    /**
     * A list that the search draws from.
     *
     * @param holds which of its users have their true rows there. Each user is held by at most one part.
     * @param secondHalfOnly whether the first halves of its rows are zero
     */
    record Part(TargetList list, IntPredicate holds, boolean secondHalfOnly) {}

    /**
     * For each of some targets: its score, the second mode's part of that, the same part for another probe, and the
     * length of its row.
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Scores(float[] whole, float[] secondMode, float[] otherSecondMode, float[] lengths) {}

    InnerProductIndex(int users, TargetRows rows, float[] lengthWeights, List<Part> parts) {
        this.users = users;
        this.rows = rows;
        this.lengthWeights = lengthWeights;
        this.parts = parts;
    }

    /** The exact best of those that {@code open} admits. */
    public ScoredUsers top(Probe probe, int count, IntPredicate open) {
        return top(probe, count, open, Integer.MAX_VALUE);
    }

    /** The same among only about the {@code budget} longest targets. */
    public ScoredUsers top(Probe probe, int count, IntPredicate open, int budget) {
        return search(probe, count, open, budget, Float.POSITIVE_INFINITY);
    }

    /** The best of just these, leaving out any whom the factors do not know. */
    public ScoredUsers topOf(Probe probe, int count, IntStream candidates) {
        int[] known = candidates.filter(user -> user < users).toArray();
        float[] scores = score(probe, probe, known, known.length).whole;
        TopK best = new TopK(Math.min(count, known.length));
        for (int at = 0; at < known.length; at++) {
            best.offer(known[at], scores[at]);
        }
        return best.ranked();
    }

    /** The exact best if one of {@code wanted} is among them, and otherwise, much sooner, any list without one. */
    public ScoredUsers topIfAmong(Probe probe, int count, IntPredicate open, int[] wanted) {
        float highest = Float.NEGATIVE_INFINITY;
        for (float score : score(probe, probe, wanted, wanted.length).whole) {
            highest = Math.max(highest, score);
        }
        return search(probe, count, open, Integer.MAX_VALUE, highest);
    }

    /** Also ends once all that are kept score more than {@code enough}. */
    private ScoredUsers search(Probe probe, int count, IntPredicate open, int budget, float enough) {
        TopK best = new TopK(Math.min(count, users));
        int[] next = new int[parts.size()];
        float[] scores = new float[TargetList.CHUNK];
        for (long seen = 0; seen < budget && best.floor() <= enough; seen += TargetList.CHUNK) {
            int longest = -1;
            float reach = Float.NEGATIVE_INFINITY;
            for (int at = 0; at < next.length; at++) {
                Part part = parts.get(at);
                if (next[at] < part.list.chunks()) {
                    float bound = MARGIN
                            * part.list.bound(next[at])
                            * (part.secondHalfOnly ? probe.secondHalfLength() : probe.length());
                    longest = bound > reach ? at : longest;
                    reach = Math.max(reach, bound);
                }
            }
            if (longest < 0 || (reach < best.floor() && probe.extra().length == 0)) {
                break;
            }
            Part part = parts.get(longest);
            TargetList.Chunk chunk = part.list.chunk(next[longest]++);
            score(probe, chunk, chunk.users().length, scores);
            for (int at = 0; at < chunk.users().length; at++) {
                if (scores[at] >= best.floor() && open.test(chunk.users()[at]) && part.holds.test(chunk.users()[at])) {
                    best.offer(chunk.users()[at], scores[at]);
                }
            }
        }
        return best.ranked();
    }

    private static void score(Probe probe, TargetList.Chunk chunk, int count, float[] scores) {
        KERNEL.gatherDots(IN_ORDER, scores, 0, count, chunk.rows(), probe.row(), 0);
        float[] extra = probe.extra();
        for (int at = 0; at < count; at++) {
            scores[at] = chunk.boosts()[at]
                    * (chunk.users()[at] < extra.length ? scores[at] + extra[chunk.users()[at]] : scores[at]);
        }
    }

    /** Scores the first {@code count} of these users. */
    public Scores score(Probe probe, Probe other, int[] targets, int count) {
        Scores scores = new Scores(new float[count], new float[count], new float[count], new float[count]);
        int most = Math.min(count, 16);
        TargetList.Chunk chunk = new TargetList.Chunk(new int[most], new float[most], rows.allocate(most));
        Matrix weights = Matrix.wrap(lengthWeights, 1, lengthWeights.length);
        float[] dots = new float[most];
        for (int from = 0; from < count; from += most) {
            int size = Math.min(most, count - from);
            for (int at = 0; at < size; at++) {
                chunk.users()[at] = targets[from + at];
                chunk.boosts()[at] = rows.read(targets[from + at], chunk.rows().data(), at * rows.width());
            }
            score(probe, chunk, size, dots);
            System.arraycopy(dots, 0, scores.whole, from, size);
            boosted(chunk, size, probe.secondMode(), dots, scores.secondMode, from);
            boosted(chunk, size, other.secondMode(), dots, scores.otherSecondMode, from);
            KERNEL.multiply(chunk.rows().data(), chunk.rows().data(), 0, size * rows.width());
            KERNEL.gatherDots(IN_ORDER, dots, 0, size, chunk.rows(), weights, 0);
            for (int at = 0; at < size; at++) {
                scores.lengths[from + at] = chunk.boosts()[at] * (float) Math.sqrt(dots[at]);
            }
        }
        return scores;
    }

    private static void boosted(TargetList.Chunk chunk, int size, Matrix query, float[] dots, float[] out, int from) {
        KERNEL.gatherDots(IN_ORDER, dots, 0, size, chunk.rows(), query, 0);
        for (int at = 0; at < size; at++) {
            out[from + at] = chunk.boosts()[at] * dots[at];
        }
    }
}
