package dev.weft.rank;

import dev.weft.model.Model;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers queries from one model and the live state. Safe for many threads. */
public final class Recommender {
    public Recommender(@Nullable Model model, LiveState live, RankSettings settings) {}

    /** Answers from the state that the model was trained on. */
    public static Recommender offline(Model model, RankSettings settings) {
        throw new UnsupportedOperationException();
    }

    public Recommendations recommend(Query query) {
        return new Recommendations(
                query.user(), query.relation(), null, Recommendations.Basis.POPULAR, List.of(), null);
    }

    public Recommendations similar(String user, int k) {
        return recommend(Query.of(user, null, k));
    }

    public double score(String source, String target, @Nullable String relation) {
        return 0;
    }
}
