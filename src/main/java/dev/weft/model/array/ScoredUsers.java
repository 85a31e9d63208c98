package dev.weft.model.array;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** Users by number with their scores, best first. */
@SuppressWarnings("ArrayRecordComponent")
public record ScoredUsers(int[] users, float[] scores) {
    public int size() {
        return users.length;
    }

    /** The first {@code count} that {@code open} admits. */
    public ScoredUsers first(int count, IntPredicate open) {
        int[] keptUsers = new int[Math.min(count, size())];
        float[] keptScores = new float[keptUsers.length];
        int kept = 0;
        for (int at = 0; at < size() && kept < keptUsers.length; at++) {
            if (open.test(users[at])) {
                keptUsers[kept] = users[at];
                keptScores[kept++] = scores[at];
            }
        }
        return new ScoredUsers(Arrays.copyOf(keptUsers, kept), Arrays.copyOf(keptScores, kept));
    }

    /** These, then the others with a score of 0, or with the last score if that is lower. */
    public ScoredUsers followedBy(int[] rest) {
        int[] all = Arrays.copyOf(users, size() + rest.length);
        System.arraycopy(rest, 0, all, size(), rest.length);
        float[] allScores = Arrays.copyOf(scores, all.length);
        Arrays.fill(allScores, size(), all.length, size() == 0 ? 0 : Math.min(0, scores[size() - 1]));
        return new ScoredUsers(all, allScores);
    }
}
