package dev.weft.rank;

import dev.weft.model.Model;
import dev.weft.model.Names;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The asking user's own links, in the model's numbers.
 *
 * @param row the user's number, or {@link Names#ABSENT} if the model does not know them
 * @param ties ordered by the other user and the relation
 * @param guests linked users whom the model does not know, numbered on from its last
 * @param linked those whom the user already links to in the relation asked about
 * @param barred those whom an op keeps out of this list
 * @param cut whether the user has more cells out than were read, so that {@code linked} is not the whole of them
 * @param changed whether the links differ from those the model saw
 */
record Ego(
        String name,
        int row,
        List<Tie> ties,
        List<String> guests,
        IntSet linked,
        Set<String> barred,
        boolean cut,
        boolean changed) {

    /** These two bound the work for a hub. */
    static final int MAX_OUT = 4000;

    static final int MAX_IN = 1000;

    record Edge(float weight, int age) {}

    /**
     * The cells between the user and another in one relation: at least one of the two.
     *
     * @param relation one past the model's last for a relation that it does not know
     */
    record Tie(
            int other,
            int relation,
            @Nullable Edge out,
            @Nullable Edge in) {

        float outWeight() {
            return out == null ? 0 : out.weight;
        }

        float inWeight() {
            return in == null ? 0 : in.weight;
        }

        /** A weight of 0 or less is no sign of affinity, so such a tie starts no path. */
        boolean isPositive() {
            return outWeight() > 0 || inWeight() > 0;
        }

        int type() {
            return Neighbours.type(relation, outWeight() > 0, inWeight() > 0);
        }

        int age() {
            return Math.min(out == null ? Integer.MAX_VALUE : out.age, in == null ? Integer.MAX_VALUE : in.age);
        }
    }

    boolean isStranger() {
        return ties.isEmpty();
    }

    Ego withGuests(List<String> more) {
        return new Ego(name, row, ties, more, linked, barred, cut, changed);
    }

    /** The id of one of the model's users, or of a guest. */
    String nameOf(int number, Model model) {
        Names users = model.users();
        return number < users.size() ? users.name(number) : guests.get(number - users.size());
    }

    /** Whether a list may hold this user, as far as numbers can tell: {@link Filter} has the last word. */
    boolean isOpenTo(int target) {
        return target != row && !linked.contains(target);
    }
}
