package dev.weft.train.tune;

import dev.weft.kernel.Matrix;
import dev.weft.rank.blend.BlendScorer;
import dev.weft.rank.blend.CandidateSet;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One query as the blend learns from it: the candidates that were wanted, and then others.
 *
 * @param groups each row's target, until {@link #inFold}
 * @param sampledFrom the row from which the others are a sample
 * @param standsFor how many candidates each row of the sample stands for
 * @param weight how much of a perfect list the candidates could make
 */
@SuppressWarnings("ArrayRecordComponent")
record ListExample(
        int relation, Matrix features, long[] groups, int wanted, int sampledFrom, float standsFor, float weight)
        implements Example {
    private static final int MAX_WANTED = 16;
    private static final int HARDEST = 24;
    private static final int LIST_LENGTH = 10;
    private static final BlendScorer UNTUNED = new BlendScorer(null, "");

    /** With all of a few candidates. Empty if they have nothing to tell apart. */
    static Optional<ListExample> whole(HeldOutQuery query, CandidateSet few) {
        IntPredicate isWanted = row -> query.wanted().contains(few.targets()[row]);
        IntArrayList rows =
                IntArrayList.toList(IntStream.range(0, few.targets().length).filter(isWanted));
        int wanted = rows.size();
        IntStream.range(0, few.targets().length).filter(isWanted.negate()).forEach(rows::add);
        return wanted == 0 || wanted == rows.size()
                ? Optional.empty()
                : Optional.of(of(query, few, rows, wanted, rows.size(), 1));
    }

    /** With the others that the untuned blend ranks highest, and a sample of the rest. Empty likewise. */
    static Optional<ListExample> sampled(HeldOutQuery query, CandidateSet candidates) {
        IntArrayList rows = new IntArrayList();
        IntArrayList others = new IntArrayList();
        for (int row = 0; row < candidates.targets().length; row++) {
            (query.wanted().contains(candidates.targets()[row]) ? rows : others).add(row);
        }
        if (rows.isEmpty() || others.isEmpty()) {
            return Optional.empty();
        }
        Random random = new Random(query.user() * 31L + query.relation());
        IntArrays.shuffle(rows.elements(), 0, rows.size(), random);
        rows.size(Math.min(rows.size(), MAX_WANTED));
        int wanted = rows.size();
        float[] scores = UNTUNED.scores(candidates.features());
        others.unstableSort((one, other) -> Float.compare(scores[other], scores[one]));
        int hardest = Math.min(HARDEST, others.size());
        int taken = Math.min(ROWS - wanted, others.size());
        IntArrays.shuffle(others.elements(), hardest, others.size(), random);
        rows.addAll(others.subList(0, taken));

        float standsFor = (others.size() - hardest) / (float) Math.max(1, taken - hardest);
        return Optional.of(of(query, candidates, rows, wanted, wanted + hardest, standsFor));
    }

    private static ListExample of(
            HeldOutQuery query, CandidateSet candidates, IntList rows, int wanted, int sampledFrom, float standsFor) {
        Matrix features = Matrix.zeros(rows.size(), candidates.features().columns());
        for (int row = 0; row < rows.size(); row++) {
            features.rowRange(row, row + 1)
                    .copyFrom(candidates.features().rowRange(rows.getInt(row), rows.getInt(row) + 1));
        }
        float weight = Math.min(
                1, wanted / (float) Math.min(LIST_LENGTH, query.wanted().size()));
        long[] targets =
                rows.intStream().mapToLong(row -> candidates.targets()[row]).toArray();
        return new ListExample(query.relation(), features, targets, wanted, sampledFrom, standsFor, weight);
    }

    /** In a split by time each target is a group of its own, and in a random one there are none. */
    ListExample inFold(int fold, boolean byTime) {
        long[] own = byTime
                ? LongStream.of(groups)
                        .map(target -> (long) fold << Integer.SIZE | target)
                        .toArray()
                : new long[0];
        return new ListExample(relation, features, own, wanted, sampledFrom, standsFor, weight);
    }

    /** The cross-entropy. */
    @Override
    public double loss(float[] scores) {
        softmax(scores);
        double loss = 0;
        for (int row = 0; row < wanted; row++) {
            loss -= Math.log(scores[row]);
        }
        return weight * loss / wanted;
    }

    /** A row's slope is its softmax less its share of what was wanted. */
    @Override
    public void toSlopes(float[] scores) {
        softmax(scores);
        for (int row = 0; row < features.rows(); row++) {
            scores[row] = weight * (scores[row] - (row < wanted ? 1f / wanted : 0));
        }
    }

    private void softmax(float[] scores) {
        float best = Float.NEGATIVE_INFINITY;
        for (int row = 0; row < features.rows(); row++) {
            best = Math.max(best, scores[row]);
        }
        float total = 0;
        for (int row = 0; row < features.rows(); row++) {
            scores[row] = (row < sampledFrom ? 1 : standsFor) * (float) Math.exp(Math.max(-30, scores[row] - best));
            total += scores[row];
        }
        for (int row = 0; row < features.rows(); row++) {
            scores[row] /= total;
        }
    }
}
