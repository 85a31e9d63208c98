package dev.weft.train;

import dev.weft.model.Graph;
import dev.weft.model.Model;
import dev.weft.model.Recipe;
import dev.weft.rank.Rehearsal;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns one knob at a time for as long as the factorization's lists get clearly better. Each trial is a few iterations
 * from the best fit so far, and none has seen the links that judge it.
 */
final class RecipeSearch {
    private static final Logger LOG = LoggerFactory.getLogger(RecipeSearch.class);

    /** Deeper than a list that anyone reads, because more hits make a steadier measure. */
    private static final int K = 30;

    /** How many standard errors make a gain clear. */
    private static final double CLEAR = 1;

    /** Each allows about six cold fits' worth of trials. A large graph's cold fit has fewer iterations. */
    private record Budget(int trials, int iterationsEach) {
        static final Budget SMALL_GRAPH = new Budget(18, 4);
        static final Budget LARGE_GRAPH = new Budget(10, 3);
    }

    /** What matters most comes first, in case the trials run out. A higher rank slows every trial after it. */
    private static final List<Knob> ORDER = List.of(
            Knob.POPULARITY,
            Knob.HALF_LIFE,
            Knob.MIRROR,
            Knob.ZERO_WEIGHT,
            Knob.SHRINKAGE,
            Knob.DEGREE_SCALING,
            Knob.RANK,
            Knob.POPULARITY);

    private final Fitter fitter;
    private final Snapshot train;
    private final List<Question> questions;
    private final Predicate<Recipe> affordable;
    private final Budget budget;
    private Model best;
    private Grades bestGrades;
    private int trials;

    RecipeSearch(Fitter fitter, Snapshot train, Recipe start, List<Question> questions, Predicate<Recipe> affordable) {
        this.fitter = fitter;
        this.train = train;
        this.questions = questions;
        this.affordable = affordable;
        budget = Fitter.isSmall(train) ? Budget.SMALL_GRAPH : Budget.LARGE_GRAPH;
        best = fitter.cold(train, start, "fitting a split");
        bestGrades = grade(best, questions);
    }

    /** The best model so far. */
    Model best() {
        return best;
    }

    /** The best model found. */
    Model run() {
        for (Knob knob : ORDER) {
            if (!fitter.settings().fixes(knob) && matters(knob, train.graph()) && !climb(knob, 1)) {
                climb(knob, -1);
            }
        }
        return best;
    }

    private static boolean matters(Knob knob, Graph graph) {
        return switch (knob) {
            case HALF_LIFE -> Split.spansTime(graph);
            case MIRROR -> !Split.isAllUndirected(graph);
            default -> true;
        };
    }

    /** Steps one way while that helps, and says whether it did at all. */
    private boolean climb(Knob knob, int direction) {
        boolean helped = false;
        while (true) {
            Recipe current = Objects.requireNonNull(best.summary().recipe());
            Recipe next = knob.step(current, direction);
            boolean refits = knob != Knob.POPULARITY;
            if (next.equals(current) || !affordable.test(next) || (refits && trials == budget.trials)) {
                return helped;
            }
            Model trial = refits ? refit(next) : best.with(best.summary().with(next), null, best.lineage());
            Grades grades = grade(trial, questions);
            double lead = grades.lead(bestGrades);
            LOG.debug("{}: NDCG {}, {} standard errors ahead", next, (float) grades.ndcg(), (float) lead);
            if (lead < CLEAR) {
                return helped;
            }
            best = trial;
            bestGrades = grades;
            helped = true;
        }
    }

    private Model refit(Recipe recipe) {
        Model trial = fitter.refit(train, recipe, best.factors(), budget.iterationsEach, null);
        fitter.monitor().step("tuning", ++trials, budget.trials);
        return trial;
    }

    private static Grades grade(Model model, List<Question> questions) {
        return Grades.ofFactors(questions, K, new Rehearsal(model));
    }
}
