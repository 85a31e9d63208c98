package dev.weft.rank.query;

import dev.weft.model.graph.AgeScale;
import dev.weft.model.influence.DiscountedAccount;
import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The links that count among those made or renewed since a model was trained, in its numbers. Users whom it does not
 * know are numbered on from its last. Immutable.
 *
 * <p>A link that was removed since leaves its two users' own lists at once, and everyone else's at the next retrain.
 */
public final class RecentLinks {
    static final RecentLinks NONE = new RecentLinks();

    /** The scale of the new links' times, on which the model's newest has the age {@link #olderBy}. */
    AgeScale timeline = AgeScale.of(new long[0]);

    int olderBy;
    final List<String> newcomers = new ArrayList<>();
    final Map<String, Integer> newcomerNumbers = new HashMap<>();
    final Int2ObjectMap<User> users = new Int2ObjectOpenHashMap<>();

    /** Each source and target whose new link the defence left out. */
    final Set<List<String>> refused = new HashSet<>();

    List<DiscountedAccount> discounted = List.of();

    /**
     * One user's side of a recent link.
     *
     * @param type as in the {@link TieTable}
     * @param isNew whether the model has no tie between the two in this relation
     * @param opensPair whether it is the first tie between them in any
     * @param inbound what the link adds to T at the cell towards this user
     */
    public record Tie(int other, int type, int age, boolean isNew, boolean opensPair, float inbound) {}

    /** All that has changed for one user. */
    static final class User {
        final List<Tie> ties = new ArrayList<>(2);

        /** What to add to the model's stats, by relation, and under {@link LinkGraph#ANY} for all. */
        final Int2ObjectMap<float[]> stats = new Int2ObjectArrayMap<>(2);

        int neighbours;
        float columnSum;
        long lastActive;

        /** Of a newcomer, their latest erasure when their links were read. */
        long erasedAt;
    }

    RecentLinks() {}
}
