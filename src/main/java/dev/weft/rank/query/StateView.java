package dev.weft.rank.query;

import dev.weft.model.Model;
import dev.weft.state.LiveState;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The state that queries are answered against: the service's live one, or the one that the model was trained on. */
public interface StateView {
    Model model();

    /** The user's links, and what they rule out in this relation, or with null in any. */
    UserLinks ego(String user, @Nullable String relation);

    /** See {@link LiveState#links}. */
    boolean links(String source, String target, @Nullable String relation);

    LiveState.Standing standing(String user);

    Set<String> relations();
}
