package dev.weft.train;

import dev.weft.model.Blend;
import dev.weft.model.Graph;
import dev.weft.model.Model;
import dev.weft.model.Quality;
import dev.weft.model.Recipe;
import dev.weft.rank.Network;
import dev.weft.rank.Pool;
import dev.weft.rank.Rehearsal;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a recipe and learns a blend on held-out links. Every fit here starts cold or from another fit on the same
 * split, so none has seen them. One user in five is kept from both steps, to judge the result.
 */
record Tuner(Fitter fitter, Predicate<Recipe> affordable) {
    static final int K = 10;

    /** Fewer cells than this cannot give enough questions. */
    static final int MIN_CELLS = 1000;

    private static final double HELD_OUT = 0.1;
    private static final int JUDGES_ONE_IN = 5;
    private static final int MIN_QUESTIONS = 100;
    private static final int MAX_SEARCH_QUESTIONS = 3000;
    private static final int MAX_JUDGE_QUESTIONS = 1500;

    /** Where one split gives fewer examples than this, more splits are made. Such graphs are cheap to fit. */
    static int WANTED_EXAMPLES = Integer.getInteger("wanted", 6000);

    static int MAX_FOLDS = Integer.getInteger("folds", 4);
    static int MAX_EXAMPLE_QUESTIONS = Integer.getInteger("maxq", 14_000);

    /**
     * What tuning found.
     *
     * @param lead by how many standard errors the result is ahead of the recipe and blend that it started from
     */
    record Result(Recipe recipe, Blend blend, Quality quality, double lead) {}

    /** Empty if there are too few links to hold some out. */
    Optional<Result> tune(Snapshot snapshot, Recipe start, @Nullable Blend startBlend) {
        Split split = split(snapshot, 0);
        List<Question> known = Question.all(split, false, seed()).stream()
                .filter(question -> split.knows(question.user()))
                .toList();
        List<Question> judging =
                known.stream().filter(this::judges).limit(MAX_JUDGE_QUESTIONS).toList();
        if (known.size() < MIN_QUESTIONS || judging.isEmpty()) {
            return Optional.empty();
        }
        List<Question> searching = known.stream()
                .filter(question -> !judges(question))
                .limit(MAX_SEARCH_QUESTIONS)
                .toList();
        Snapshot train = snapshot.with(split.train());
        Model model = fitter.cold(train, start, "fitting a split");
        Grades before = grade(judging, model, new Rehearsal(model), startBlend);
        model = new RecipeSearch(fitter, train, model, searching, affordable).run();
        Recipe recipe = Objects.requireNonNull(model.summary().recipe());

        Rehearsal rehearsal = new Rehearsal(model);
        Blend blend = learn(snapshot, recipe, examples(split, rehearsal));
        Grades grades = grade(judging, model, rehearsal, blend);
        for (Blend simpler : List.of(Network.UNTUNED, Network.FACTORS_ALONE)) {
            Grades rival = grade(judging, model, rehearsal, simpler);
            if (rival.lead(grades) > 1) {
                blend = simpler;
                grades = rival;
            }
        }
        Grades factors =
                new Grades(judging, K, question -> rehearsal.byFactors(question.user(), question.relation(), K));
        Quality quality = Evaluation.besideBaselines(split, judging, K, grades, factors, rehearsal.baselines());
        return Optional.of(new Result(recipe, blend, quality, grades.lead(before)));
    }

    private Blend learn(Snapshot snapshot, Recipe recipe, List<Example> first) {
        List<Example> examples = new ArrayList<>(first);
        for (int fold = 1; fold < MAX_FOLDS && examples.size() < WANTED_EXAMPLES; fold++) {
            Split split = split(snapshot, fold);
            Model model = fitter.cold(snapshot.with(split.train()), recipe, "fitting split " + (fold + 1));
            examples.addAll(examples(split, new Rehearsal(model)));
        }
        return examples.isEmpty()
                ? Network.UNTUNED
                : new BlendFitter(examples, seed()).fit(snapshot.relations(), fitter.monitor());
    }

    /** Mostly of known users in one relation, with some of strangers and some of all relations together. */
    List<Example> examples(Split split, Rehearsal rehearsal) {
        List<Question> all = Question.all(split, false, seed());
        all.removeIf(this::judges);
        List<Question> questions = new ArrayList<>();
        all.stream()
                .filter(question -> split.knows(question.user()))
                .limit(MAX_EXAMPLE_QUESTIONS)
                .forEach(questions::add);
        int some = questions.size() / 10;
        all.stream()
                .filter(question -> !split.knows(question.user()))
                .limit(some)
                .forEach(questions::add);
        if (split.train().relations() > 1) {
            Question.all(split, true, seed()).stream()
                    .filter(question -> !judges(question))
                    .limit(some)
                    .forEach(questions::add);
        }
        fitter.monitor().step("gathering examples", 0, 0);
        return questions.parallelStream()
                .flatMap(
                        question -> Example.of(question, rehearsal.pool(question.user(), question.relation())).stream())
                .toList();
    }

    private static Grades grade(List<Question> questions, Model model, Rehearsal rehearsal, @Nullable Blend blend) {
        return new Grades(questions, K, question -> {
            Pool pool = rehearsal.pool(question.user(), question.relation());
            return new Network(blend, model.relations().name(question.relation())).top(pool, K);
        });
    }

    Split split(Snapshot snapshot, int fold) {
        Graph graph = snapshot.graph();
        return Split.of(graph, HELD_OUT, fold, Split.spansTime(graph), seed());
    }

    private boolean judges(Question question) {
        return Math.floorMod(HashCommon.murmurHash3(question.user() + seed()), JUDGES_ONE_IN) == 0;
    }

    private long seed() {
        return fitter.settings().seed();
    }
}
