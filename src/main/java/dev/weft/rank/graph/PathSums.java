package dev.weft.rank.graph;

import dev.weft.model.array.ScoredUsers;
import dev.weft.model.array.TopK;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * For each user whom one walk reached, several measures of the paths there. It takes the same memory whatever the
 * number of users, and one thread uses it at a time.
 */
public final class PathSums {
    /** Over two steps, a path counts one over its middle user's degree. */
    public enum Sum {
        /** Common neighbours, counted plainly. */
        COMMON,
        /** The resource-allocation score. */
        SHARED,
        /** Each path times the lift of its kind. */
        RULED,
        /** Each path times how recent its two steps are. */
        RECENT,
        /** Paths where both link to the middle user, or are both linked by them: the mark of a peer. */
        PARALLEL,
        /** Not weighted by degree: paths, the sum of their log lifts, and the largest lift. */
        PATHS,
        LOG_LIFT,
        BEST_LIFT,
        /** Over three steps, through the closest peers: any tie of theirs. */
        PEER_TIES,
        /** Their links in the relation asked about. */
        PEER_LINKS,
        /** The same, by how recent. */
        PEER_RECENT;

        /** This sum, given all of a user's. */
        public float of(float[] sums) {
            return sums[ordinal()];
        }
    }

    static final int SUMS = Sum.values().length;

    /** A walk takes under 30,000 steps, so the table stays under half full. */
    private static final int SLOT_BITS = 16;

    /** Open addressing: one more than a user's place in {@link #reached}, or 0 where free. */
    private final char[] slots = new char[1 << SLOT_BITS];

    int[] reached = new int[1024];
    float[] sums = new float[reached.length * SUMS];
    int size;

    PathSums() {}

    /** Where the user's sums start. It may replace the arrays. */
    int reach(int user) {
        int slot = slot(user);
        if (slots[slot] == 0) {
            if (size == reached.length) {
                reached = Arrays.copyOf(reached, 2 * size);
                sums = Arrays.copyOf(sums, 2 * size * SUMS);
            }
            reached[size++] = user;
            slots[slot] = (char) size;
        }
        return (slots[slot] - 1) * SUMS;
    }

    private int slot(int user) {
        int slot = (user * 0x9E3779B9) >>> (Integer.SIZE - SLOT_BITS);
        while (slots[slot] != 0 && reached[slots[slot] - 1] != user) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    /** Overwrites an array with each of a user's sums, which are 0 if they were not reached. */
    public void read(int user, float[] out) {
        int place = slots[slot(user)] - 1;
        if (place < 0) {
            Arrays.fill(out, 0);
        } else {
            System.arraycopy(sums, place * SUMS, out, 0, SUMS);
        }
    }

    /** The users with the largest positive sums, among those that {@code open} admits. */
    public ScoredUsers top(Sum sum, int count, IntPredicate open) {
        TopK best = new TopK(count);
        for (int place = 0; place < size; place++) {
            float value = sums[place * SUMS + sum.ordinal()];
            if (value >= best.floor() && value > 0 && open.test(reached[place])) {
                best.offer(reached[place], value);
            }
        }
        return best.ranked();
    }

    void clear() {
        Arrays.fill(slots, (char) 0);
        Arrays.fill(sums, 0, size * SUMS, 0);
        size = 0;
    }
}
