package dev.weft.train;

import dev.weft.model.Blend;
import dev.weft.model.Graph;
import dev.weft.model.Model;
import dev.weft.model.Quality;
import dev.weft.model.Recipe;
import dev.weft.nort.Factorization;
import dev.weft.rank.Network;
import dev.weft.rank.Rehearsal;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a recipe and learns a blend on held-out links. Every fit here starts cold or from another fit on the same
 * split, so none has seen them. Some users' links are kept from both steps, to judge the result.
 */
record Tuner(Fitter fitter, Predicate<Recipe> affordable) {
    /** Fewer cells than this cannot give enough questions. */
    static final int MIN_CELLS = 1000;

    private static final int K = 10;
    private static final double HELD_OUT = 0.1;
    private static final int MIN_QUESTIONS = 100;
    private static final int MAX_SEARCH_QUESTIONS = 3000;
    private static final int MAX_JUDGE_QUESTIONS = 1500;

    /** Where one split gives fewer examples than this, more splits are made. Such graphs are cheap to fit. */
    private static final int WANTED_EXAMPLES = 4000;

    private static final int MAX_FOLDS = 4;

    /** By this many standard errors the factors alone must lead, to take the learned blend's place. */
    private static final double CLEAR = 1.5;

    /**
     * What tuning found.
     *
     * @param factors fitted to the split under that recipe, and numbered as the snapshot is
     * @param lead by how many standard errors the result is ahead of the recipe and blend that it started from
     */
    record Result(Recipe recipe, Factorization factors, Blend blend, Quality quality, double lead) {}

    /** Empty if there are too few links to hold some out. */
    Optional<Result> tune(Snapshot snapshot, Recipe start, @Nullable Blend startBlend) {
        Split split = split(snapshot, 0);
        Lessons lessons = new Lessons(seed());
        List<Question> known = Question.ofKnownUsers(split, seed());
        List<Question> judging = known.stream()
                .filter(lessons::isJudge)
                .limit(MAX_JUDGE_QUESTIONS)
                .toList();
        if (known.size() < MIN_QUESTIONS || judging.isEmpty()) {
            return Optional.empty();
        }
        List<Question> searching = known.stream()
                .filter(question -> !lessons.isJudge(question))
                .limit(MAX_SEARCH_QUESTIONS)
                .toList();
        RecipeSearch search = new RecipeSearch(fitter, snapshot.with(split.train()), start, searching, affordable);
        Grades before = grade(judging, new Rehearsal(search.best()), startBlend);
        Model model = search.run();
        Recipe recipe = Objects.requireNonNull(model.summary().recipe());

        Rehearsal tuned = new Rehearsal(model);
        fitter.monitor().step("gathering examples", 0, 0);
        lessons.add(split, tuned);
        for (int fold = 1; fold < MAX_FOLDS && lessons.size() < WANTED_EXAMPLES; fold++) {
            Split other = split(snapshot, fold);
            String stage = "fitting split " + (fold + 1);
            lessons.add(other, new Rehearsal(fitter.cold(snapshot.with(other.train()), recipe, stage)));
        }
        Blend blend = lessons.learn(snapshot.relations(), fitter.monitor());

        Grades grades = grade(judging, tuned, blend);
        Grades factors = Grades.ofFactors(judging, K, tuned);
        if (factors.lead(grades) > CLEAR) {
            blend = Network.FACTORS_ALONE;
            grades = grade(judging, tuned, blend);
        } else if (grades.lead(factors) < CLEAR) {
            blend = blend.mixedWith(Network.FACTORS_ALONE, 0.5f);
            grades = grade(judging, tuned, blend);
        }
        Quality quality = Evaluation.besideBaselines(split, judging, K, grades, factors, tuned.baselines());
        return Optional.of(new Result(recipe, model.factors(), blend, quality, grades.lead(before)));
    }

    private static Grades grade(List<Question> questions, Rehearsal rehearsal, @Nullable Blend blend) {
        return new Grades(questions, K, question -> rehearsal.byBlend(blend, question.user(), question.relation(), K));
    }

    private Split split(Snapshot snapshot, int fold) {
        Graph graph = snapshot.graph();
        return Split.of(graph, HELD_OUT, fold, Split.spansTime(graph), seed());
    }

    private long seed() {
        return fitter.settings().seed();
    }
}
