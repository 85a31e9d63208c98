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
        /** From here on, a path counts one over the root of its middle user's degree. Any path. */
        ROOTED,
        /** The user links to the middle user, who links on. */
        FORWARD,
        /** Both link to the middle user. */
        CO_LINKED,
        /** No path: 1 for a neighbour of the user. */
        TIED,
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

    /** A walk takes under 20,000 steps, so the table stays under half full. */
    private static final int SLOT_BITS = 16;

    /** Half a megabyte, beyond which a slot for each user would miss the cache more often than a search does. */
    private static final int DIRECT_USERS = 1 << 18;

    final UserPlaces places = new UserPlaces(SLOT_BITS, DIRECT_USERS);
    float[] sums = new float[1024 * SUMS];

    PathSums() {}

    /** Where the user's sums start. It may replace the array. */
    int reach(int user) {
        int at = places.add(user) * SUMS;
        if (at == sums.length) {
            sums = Arrays.copyOf(sums, 2 * at);
        }
        return at;
    }

    /** Overwrites an array with each of a user's sums, which are 0 if they were not reached. */
    public void read(int user, float[] out) {
        int place = places.find(user);
        if (place < 0) {
            Arrays.fill(out, 0);
        } else {
            System.arraycopy(sums, place * SUMS, out, 0, SUMS);
        }
    }

    /** The users with the largest positive sums, among those that {@code open} admits. */
    public ScoredUsers top(Sum sum, int count, IntPredicate open) {
        TopK best = new TopK(count);
        for (int place = 0; place < places.size(); place++) {
            float value = sums[place * SUMS + sum.ordinal()];
            if (value >= best.floor() && value > 0 && open.test(places.user(place))) {
                best.offer(places.user(place), value);
            }
        }
        return best.ranked();
    }

    void clear(int allUsers) {
        Arrays.fill(sums, 0, places.size() * SUMS, 0);
        places.clear(allUsers);
    }
}
