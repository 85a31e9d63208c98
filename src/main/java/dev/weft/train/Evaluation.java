package dev.weft.train;

import dev.weft.model.Graph;
import dev.weft.model.Model;
import dev.weft.model.Objective;
import dev.weft.model.Quality;
import dev.weft.rank.Baselines;
import dev.weft.rank.Query;
import dev.weft.rank.RankSettings;
import dev.weft.rank.Ranker;
import dev.weft.rank.Recommender;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a model trained on most of the cells did on the rest.
 *
 * @param quality for {@code links}; null for {@code values}
 * @param errors for {@code values}: Weft's and that of predicting the mean; empty for {@code links}
 * @param notes warnings, such as that the test set is too small to trust
 */
public record Evaluation(
        long trainCells, long testCells, @Nullable Quality quality, List<Rmse> errors, List<String> notes) {

    private static final int MAX_QUESTIONS = 5000;
    private static final int TRUSTED_SIZE = 200;

    /** One method's root-mean-square error on the held-out cells. */
    public record Rmse(String method, double rmse) {}

    /**
     * Holds out a share of the cells, trains on the rest as {@link Trainer#train} would, and grades the lists that a
     * {@link Recommender} gives. Links are held out by time if they have times, and values always at random.
     */
    public static Evaluation of(CellTable table, TrainSettings settings, double holdOut, int k, Monitor monitor) {
        if (!(holdOut > 0 && holdOut < 1) || k < 1) {
            throw new IllegalArgumentException("the share held out must be between 0 and 1, and k at least 1");
        }
        Snapshot all = table.snapshot(null);
        boolean links = settings.objective() == Objective.LINKS;
        Split split = Split.of(all.graph(), holdOut, 0, links && Split.oldest(all.graph()) > 0, settings.seed());
        Model model =
                new Trainer(settings, monitor).train(all.with(split.train()).withoutExclusions());
        List<String> notes = new ArrayList<>(model.summary().notes());
        Quality quality = links ? grade(model, all, split, k, settings.seed()) : null;
        int size = quality == null ? split.heldOut().cells() : quality.queries();
        if (size < TRUSTED_SIZE) {
            notes.add("The test set is too small to trust: it has " + size + (links ? " lists" : " cells")
                    + " to judge, and needs " + TRUSTED_SIZE + " or more.");
        }
        List<Rmse> errors = links ? List.of() : errors(model, all, split);
        return new Evaluation(split.train().cells(), split.heldOut().cells(), quality, errors, notes);
    }

    private static Quality grade(Model model, Snapshot all, Split split, int k, long seed) {
        List<Question> questions =
                Question.ofKnownUsers(split, seed).stream().limit(MAX_QUESTIONS).toList();
        Recommender recommender = Recommender.offline(model, RankSettings.DEFAULTS);
        Grades blend = new Grades(questions, k, question -> list(recommender, all, question, k, Ranker.BLEND));
        Grades factors = new Grades(questions, k, question -> list(recommender, all, question, k, Ranker.FACTORS));
        // The baselines read only the graph, which must be in the questions' numbering and not in the model's.
        return besideBaselines(split, questions, k, blend, factors, new Baselines(split.train()));
    }

    private static int[] list(Recommender recommender, Snapshot all, Question question, int k, Ranker ranker) {
        Query query =
                Query.of(all.users().name(question.user()), all.relations().name(question.relation()), k);
        return recommender.recommend(query.by(ranker)).items().stream()
                .mapToInt(item -> all.users().number(item.target()))
                .toArray();
    }

    static Quality besideBaselines(
            Split split, List<Question> questions, int k, Grades weft, Grades factors, Baselines baselines) {
        // A weak baseline would flatter Weft, so trending gets whichever half-life does better on these very links.
        Grades slow = new Grades(questions, k, each -> baselines.trending(each.user(), each.relation(), k));
        Grades quick = new Grades(questions, k, each -> baselines.surging(each.user(), each.relation(), k));
        List<Quality.Figures> methods = List.of(
                weft.figures("weft"),
                factors.figures("factors"),
                new Grades(questions, k, each -> baselines.popular(each.user(), each.relation(), k)).figures("popular"),
                (quick.ndcg() > slow.ndcg() ? quick : slow).figures("trending"),
                new Grades(questions, k, each -> baselines.adamicAdar(each.user(), each.relation(), k))
                        .figures("adamic-adar"));
        return new Quality(split.label(), questions.size(), k, methods);
    }

    private static List<Rmse> errors(Model model, Snapshot all, Split split) {
        Graph held = split.heldOut();
        double mean = IntStream.range(0, split.train().cells())
                .mapToDouble(split.train()::weight)
                .average()
                .orElse(0);
        double ofModel = 0;
        double ofMean = 0;
        for (int user = 0; user < held.users(); user++) {
            int source = model.users().number(all.users().name(user));
            for (int cell = held.start(user); cell < held.end(user); cell++) {
                int target = model.users().number(all.users().name(held.target(cell)));
                ofModel +=
                        Math.pow(model.factors().predict(source, target, held.relation(cell)) - held.weight(cell), 2);
                ofMean += Math.pow(mean - held.weight(cell), 2);
            }
        }
        int cells = Math.max(1, held.cells());
        return List.of(new Rmse("weft", Math.sqrt(ofModel / cells)), new Rmse("mean", Math.sqrt(ofMean / cells)));
    }
}
