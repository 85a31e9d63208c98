package dev.weft.train.fit;

import dev.weft.model.DegreeSums;
import dev.weft.model.Hyperparameters;
import dev.weft.model.LinkGraph;
import dev.weft.model.LinkValues;
import dev.weft.model.Model;
import dev.weft.model.ModelLineage;
import dev.weft.model.ModelSummary;
import dev.weft.model.Objective;
import dev.weft.nort.Factor;
import dev.weft.nort.Factorization;
import dev.weft.nort.Fit;
import dev.weft.nort.Nort;
import dev.weft.nort.Penalty;
import dev.weft.nort.Progress;
import dev.weft.nort.Solver;
import dev.weft.nort.SparseTensor;
import dev.weft.train.data.TrainingSet;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs single fits of either objective. Its models have no version, blend or history yet: {@link dev.weft.train.Trainer} adds those. */
public record ModelFitter(TrainSettings settings, TrainingMonitor monitor) {
    /**
     * Steps this long are still safe, since the gradient's Lipschitz constant is 1. On links they give lists as good as
     * momentum's, in iterations that take half the dense arithmetic and half the memory.
     */
    private static final double LINK_TAU = 0.6;

    /** Lists stop improving well before the objective does. */
    private static final int COLD_ITERATIONS = 5;

    private static final int COLD_ITERATIONS_IF_SMALL = 11;
    private static final int WARM_VALUE_ITERATIONS = 100;

    /** One percent more events are absorbed in two iterations. */
    private static final int WARM_ITERATIONS = 2;

    private static final int WARM_ITERATIONS_IF_SMALL = 4;

    /** A graph under this size, whose iterations take a fraction of a second, can afford to go on a little. */
    private static final int SMALL_GRAPH_CELLS = 2_000_000;

    /** A row of the factors costs an iteration as much as this many cells. */
    private static final long CELLS_PER_ROW = 4;

    /** The solver with the user's settings, at this rank and number of modes. */
    public Nort nort(int rank, int modes) {
        Nort nort = Nort.defaults()
                .rank(rank)
                .axes(IntStream.range(0, modes).toArray())
                .seed(settings.seed())
                .threads(settings.threads())
                .cancelWhen(monitor::cancelled);
        return settings.objective() == Objective.LINKS
                ? nort.solver(Solver.SNORT).tau(LINK_TAU)
                : nort;
    }

    /** Fits links from nothing, under a penalty scaled to the tensor's own singular values. */
    public Model cold(TrainingSet snapshot, Hyperparameters recipe, String stage) {
        Nort nort = reporting(linkNort(recipe), stage, coldIterations(snapshot));
        return links(snapshot, recipe, tensor -> nort.fitScaled(tensor, values -> penalty(values, recipe)));
    }

    /**
     * The same from factors that were fitted to other cells or to another recipe.
     *
     * @param stage what to call the work; null to report no progress
     */
    public Model refit(
            TrainingSet snapshot, Hyperparameters recipe, Factorization start, int iterations, @Nullable String stage) {
        Nort nort = linkNort(recipe).warmStart(start);
        // With these settings Z is the tensor itself, so the step is one cheap subspace iteration.
        Nort surveyor = nort.axes(0).zeroWeight(1).tau(1).iterations(1);
        return links(snapshot, recipe, tensor -> {
            double[] values = surveyor.fit(tensor, Penalty.none())
                    .factors()
                    .factors()
                    .get(0)
                    .singularValues();
            return reporting(nort, stage, iterations).fit(tensor, penalty(values, recipe));
        });
    }

    public static int coldIterations(TrainingSet snapshot) {
        return isSmall(snapshot) ? COLD_ITERATIONS_IF_SMALL : COLD_ITERATIONS;
    }

    public static boolean isSmall(TrainingSet snapshot) {
        LinkGraph graph = snapshot.graph();
        return graph.cells() + CELLS_PER_ROW * graph.users() * (graph.relations() + 1) < SMALL_GRAPH_CELLS;
    }

    private Nort linkNort(Hyperparameters recipe) {
        return nort(recipe.rank(), settings.modes().orElse(2)).tolerance(0).zeroWeight(recipe.zeroWeight());
    }

    private Model links(TrainingSet snapshot, Hyperparameters recipe, Function<SparseTensor, Fit> fit) {
        return LinkTensor.of(snapshot.graph(), recipe)
                .map(links -> model(snapshot, recipe, fit.apply(links.tensor()), links.margins(), links.lossAtZero()))
                .orElseGet(() -> nothingToLearn(snapshot, recipe));
    }

    /** Fits values from nothing, along the whole path of penalties. */
    public Model values(TrainingSet snapshot, int rank, int modes) {
        if (snapshot.graph().cells() == 0) {
            return nothingToLearn(snapshot, null);
        }
        Fit fit = nort(rank, modes)
                .onProgress(progress -> monitor.progress("fitting", progress.iteration(), 0))
                .complete(valueTensor(snapshot.graph()), settings.penalty());
        return valueModel(snapshot, fit);
    }

    /** Goes on from the model that the snapshot was numbered after, under the same penalty. */
    public Model warm(TrainingSet snapshot, Model previous) {
        Penalty penalty = new Penalty(
                settings.penalty(),
                previous.lineage().lambda(),
                previous.lineage().theta());
        Nort nort = warmNort(previous).warmStart(WarmStart.of(previous.factors(), snapshot));
        Hyperparameters recipe = previous.summary().recipe();
        if (recipe == null) {
            nort = reporting(nort, "fitting", WARM_VALUE_ITERATIONS);
            return valueModel(snapshot, nort.fit(valueTensor(snapshot.graph()), penalty));
        }
        int iterations = isSmall(snapshot) ? WARM_ITERATIONS_IF_SMALL : WARM_ITERATIONS;
        Nort solver = reporting(nort, "fitting", iterations).zeroWeight(recipe.zeroWeight());
        return links(snapshot, recipe, tensor -> solver.fit(tensor, penalty));
    }

    /** The solver that goes on from this model. */
    public Nort warmNort(Model previous) {
        List<Factor> factors = previous.factors().factors();
        Hyperparameters recipe = previous.summary().recipe();
        if (recipe != null) {
            return nort(recipe.rank(), factors.size());
        }
        int width = factors.stream().mapToInt(Factor::width).max().orElseThrow();
        return nort(Math.min(width, settings.recipe(Hyperparameters.DEFAULTS).rank()), factors.size());
    }

    private Nort reporting(Nort nort, @Nullable String stage, int iterations) {
        Nort limited = nort.iterations(iterations);
        return stage == null
                ? limited
                : limited.onProgress(done -> monitor.progress(stage, done.iteration(), iterations));
    }

    /**
     * Every kind cuts at the same share of the smallest singular value, and eases off only near the largest. Links are
     * noisy, so unlike measurements they need all their components shrunk.
     */
    private Penalty penalty(double[] singularValues, Hyperparameters recipe) {
        double largest = Math.max(singularValues[0], Float.MIN_NORMAL);
        double smallest = singularValues[Math.min(recipe.rank(), singularValues.length) - 1];
        double cutoff = recipe.shrinkage() * Math.max(smallest, largest / 1000);
        Penalty.Kind kind = settings.penalty();
        return switch (kind) {
            case LSP -> new Penalty(kind, cutoff * largest, largest);
            case CAPPED_L1 -> new Penalty(kind, cutoff, largest);
            case TNN -> new Penalty(kind, cutoff, 1);
            case SCAD, MCP -> new Penalty(kind, cutoff, Math.max(3, 2 * largest / cutoff));
            case NUCLEAR -> new Penalty(kind, cutoff, 0);
        };
    }

    private static SparseTensor valueTensor(LinkGraph graph) {
        SparseTensor.Builder builder = SparseTensor.builder(graph.users(), graph.users(), graph.relations())
                .reserve(graph.cells());
        for (int source = 0; source < graph.users(); source++) {
            for (int cell = graph.start(source); cell < graph.end(source); cell++) {
                builder.add(source, graph.target(cell), graph.relation(cell), LinkValues.rating(graph.weight(cell)));
            }
        }
        return builder.build();
    }

    private Model valueModel(TrainingSet snapshot, Fit fit) {
        LinkGraph graph = snapshot.graph();
        double lossAtZero = IntStream.range(0, graph.cells())
                .mapToDouble(cell -> Math.pow(LinkValues.rating(graph.weight(cell)), 2) / 2)
                .sum();
        return model(snapshot, null, fit, DegreeSums.zeros(graph.users()), lossAtZero);
    }

    private Model nothingToLearn(TrainingSet snapshot, @Nullable Hyperparameters recipe) {
        LinkGraph graph = snapshot.graph();
        return model(
                snapshot,
                recipe,
                Model.zeroFactors(graph),
                DegreeSums.zeros(graph.users()),
                Penalty.none(),
                List.of(),
                0);
    }

    private Model model(
            TrainingSet snapshot, @Nullable Hyperparameters recipe, Fit fit, DegreeSums margins, double lossAtZero) {
        List<Double> convergence =
                fit.history().stream().map(Progress::objective).toList();
        double loss = lossAtZero == 0 ? 0 : convergence.get(convergence.size() - 1) / lossAtZero;
        return model(snapshot, recipe, fit.factors(), margins, fit.penalty(), convergence, loss);
    }

    private Model model(
            TrainingSet snapshot,
            @Nullable Hyperparameters recipe,
            Factorization factors,
            DegreeSums margins,
            Penalty penalty,
            List<Double> convergence,
            double loss) {
        List<List<Double>> singularValues = factors.factors().stream()
                .map(factor -> Arrays.stream(factor.shrunkValues(), 0, factor.rank())
                        .boxed()
                        .toList())
                .toList();
        ModelSummary summary = new ModelSummary(
                1,
                "",
                snapshot.graph().cells(),
                snapshot.users().size(),
                snapshot.relations().size(),
                recipe == null ? Objective.VALUES : Objective.LINKS,
                settings.penalty().toString(),
                factors.ranks(),
                false,
                false,
                convergence.size(),
                0,
                recipe,
                convergence,
                singularValues,
                null,
                List.of());
        ModelLineage lineage = new ModelLineage(
                snapshot.fingerprint(),
                settings.signature(),
                penalty.lambda(),
                penalty.theta(),
                snapshot.mark(),
                loss,
                ModelLineage.Mark.NEVER);
        return new Model(
                summary,
                snapshot.users(),
                snapshot.relations(),
                snapshot.graph(),
                snapshot.timeline(),
                factors,
                margins,
                null,
                snapshot.exclusions(),
                lineage);
    }
}
