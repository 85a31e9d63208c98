package dev.weft.train;

import dev.weft.model.AgeScale;
import dev.weft.model.BlendWeights;
import dev.weft.model.Hyperparameters;
import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.model.ModelLineage;
import dev.weft.model.ModelSummary;
import dev.weft.model.Objective;
import dev.weft.model.RankingQuality;
import dev.weft.nort.Nort;
import dev.weft.train.data.CellTable;
import dev.weft.train.data.TrainingSet;
import dev.weft.train.fit.HeapBudget;
import dev.weft.train.fit.ModelFitter;
import dev.weft.train.fit.TrainSettings;
import dev.weft.train.fit.TrainingMonitor;
import dev.weft.train.fit.TunableParameter;
import dev.weft.train.fit.WarmStart;
import dev.weft.train.tune.Tuner;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes models from cells. It throws {@link IllegalStateException}, before allocating, for a model that would not fit
 * the heap, and {@link java.util.concurrent.CancellationException} when its monitor says so.
 */
public final class Trainer {
    /** A model grown warm past this share more cells stays worse than a cold one. */
    private static final double COLD_AFTER = 0.25;

    /** How far a warm fit's relative objective may rise above the cold fit's before the next one starts cold. */
    private static final double DRIFT = 0.03;

    /** The paper's rule: with more relations than this, their mode is worth holding to low rank. */
    private static final int FEW_RELATIONS = 10;

    private static final int USERS_PER_COMPONENT = 3;
    private static final int RANK_STEP = 8;

    /** Tuning raises the rank past its default only while one mode's factor stays under this many floats. */
    private static final long MAX_RAISED_FLOATS = 16_000_000;

    private final TrainSettings settings;
    private final ModelFitter fitter;

    public Trainer(TrainSettings settings, TrainingMonitor monitor) {
        this.settings = settings;
        fitter = new ModelFitter(settings, monitor);
    }

    /**
     * Trains on the table's cells, tuning unless told not to.
     *
     * @param warmStart a model to go on from instead, keeping its recipe and its blend
     */
    public Model train(CellTable table, @Nullable Model warmStart) {
        Run run = begin(
                table, warmStart, warmStart == null ? 1 : warmStart.summary().version() + 1);
        if (warmStart != null && run.canGoOnFrom(warmStart)) {
            return run.warm(warmStart);
        }
        if (warmStart != null) {
            run.notes.add("Started cold: the earlier model has other settings, other users, or is too large to keep.");
        }
        return settings.tunes() ? run.tuned() : run.cold();
    }

    Model train(TrainingSet snapshot) {
        Run run = new Run(() -> snapshot, null, 1);
        return settings.tunes() ? run.tuned() : run.cold();
    }

    /** Takes the cells as they are now, numbered after {@code previous}. */
    Run begin(CellTable table, @Nullable Model previous, long version) {
        return new Run(() -> table.snapshot(previous), previous, version);
    }

    /** Whether the cells have grown, shrunk or been renewed by this share since the mark. */
    static boolean hasMoved(Model model, ModelLineage.Mark mark, double share) {
        return hasMoved(model.graph(), model.timeline(), mark, share);
    }

    private static boolean hasMoved(LinkGraph graph, AgeScale timeline, ModelLineage.Mark mark, double share) {
        return graph.cells() >= (1 + share) * mark.cells()
                || graph.cells() * (1 + share) <= mark.cells()
                || timeline.age(mark.newest()) * (1 + share) >= share * AgeScale.OLDEST;
    }

    /** One training run, which ends in one of {@link #warm}, {@link #cold} and {@link #tuned}. */
    final class Run {
        private final long began = System.nanoTime();
        private final long version;
        private final HeapBudget memory;
        private final List<String> notes = new ArrayList<>();
        private TrainingSet snapshot;

        // What tuning chose, in this run or an earlier one with the same settings.
        private Hyperparameters recipe = settings.recipe(Hyperparameters.DEFAULTS);
        private @Nullable BlendWeights blend;
        private @Nullable RankingQuality quality;
        private ModelLineage.Mark tuned = ModelLineage.Mark.NEVER;

        /** See {@link Tuner.Result#lead}. */
        double lead;

        private Run(Supplier<TrainingSet> cells, @Nullable Model previous, long version) {
            this.version = version;
            memory = HeapBudget.beside(previous);
            snapshot = cells.get();
            if (previous != null && hasSameSettings(previous)) {
                blend = previous.blend();
                quality = previous.summary().quality();
                tuned = previous.lineage().tuned();
                Hyperparameters before = previous.summary().recipe();
                recipe = before != null && blend != null ? before : recipe;
            }
        }

        private boolean hasSameSettings(Model previous) {
            return previous.lineage().settings().equals(settings.signature());
        }

        boolean canGoOnFrom(Model previous) {
            return hasSameSettings(previous)
                    && previous.summary().iterations() > 0
                    && snapshot.keptUsers().length > 0
                    && snapshot.keptRelations().length > 0
                    && memory.allows(fitter.warmNort(previous), snapshot.graph(), tensorCells());
        }

        /** Whether the model is too far from its last cold fit for a few warm iterations to do. */
        boolean hasOutgrown(Model previous) {
            return hasMoved(
                    snapshot.graph(), snapshot.timeline(), previous.lineage().cold(), COLD_AFTER);
        }

        Model warm(Model previous) {
            if (settings.objective() == Objective.LINKS && hasOutgrown(previous)) {
                Model model = fitter.refit(
                        snapshot,
                        fitting(recipe),
                        WarmStart.of(previous.factors(), snapshot),
                        ModelFitter.coldIterations(snapshot),
                        "fitting");
                return finish(model, true, model.lineage());
            }
            Model model = fitter.warm(snapshot, previous);
            ModelLineage before = previous.lineage();
            boolean drifted = model.lineage().coldLoss() > before.coldLoss() + DRIFT;
            if (drifted) {
                notes.add("The fit has drifted from what a cold fit gave, so the next one will start cold.");
            }
            return finish(
                    model,
                    true,
                    model.lineage().since(drifted ? ModelLineage.Mark.NEVER : before.cold(), before.coldLoss()));
        }

        Model cold() {
            if (!settings.tunes()) {
                recipe = settings.recipe(Hyperparameters.DEFAULTS);
                blend = null;
                quality = null;
                tuned = ModelLineage.Mark.NEVER;
            }
            snapshot = snapshot.clustered();
            return fit(fitting(recipe));
        }

        Model tuned() {
            snapshot = snapshot.clustered();
            tuned = snapshot.mark();
            // The rank starts afresh, or one that suited the first few users would hold back all who follow.
            Hyperparameters start =
                    fitting(settings.recipe(TunableParameter.RANK.turn(recipe, Hyperparameters.DEFAULTS.rank())));
            Optional<Tuner.Result> result = Optional.empty();
            if (hasRoomToTune(start)) {
                result = new Tuner(fitter, trial -> isWorthTrying(trial, start)).tune(snapshot, start, blend);
                if (result.isEmpty()) {
                    notes.add("There are too few links to hold some out, so the default settings were used.");
                }
            } else {
                notes.add("The heap has no room for tuning's second model, so the settings were not tuned.");
            }
            if (result.isEmpty()) {
                return fit(start);
            }
            Tuner.Result found = result.get();
            blend = found.blend();
            quality = found.quality();
            lead = found.lead();
            // The recipe was judged at the end of a path of fits, and a fit from zero would stop short of that.
            Model model = fitter.refit(
                    snapshot, found.recipe(), found.factors(), ModelFitter.coldIterations(snapshot), "fitting");
            return finish(model, false, model.lineage());
        }

        private Model fit(Hyperparameters chosen) {
            Model model = settings.objective() == Objective.LINKS
                    ? fitter.cold(snapshot, chosen, "fitting")
                    : fitter.values(snapshot, chosen.rank(), modes(chosen.rank()));
            return finish(model, false, model.lineage());
        }

        /** The recipe at a rank that suits this many users and fits the heap. A rank that the user gave is kept. */
        private Hyperparameters fitting(Hyperparameters wanted) {
            int users = Math.max(1, snapshot.users().size());
            boolean open = !settings.fixes(TunableParameter.RANK);
            boolean links = settings.objective() == Objective.LINKS;
            int suited = Math.min(wanted.rank(), open && links ? Math.max(1, users / USERS_PER_COMPONENT) : users);
            int rank = suited;
            while (!memory.allows(nort(rank), snapshot.graph(), tensorCells())) {
                if (!open || rank <= RANK_STEP) {
                    throw memory.refusal(nort(rank), snapshot.graph(), tensorCells(), rank);
                }
                rank = (rank - 1) / RANK_STEP * RANK_STEP;
            }
            if (rank < suited) {
                notes.add("The rank was lowered from " + suited + " to " + rank + " to fit the heap.");
            }
            return TunableParameter.RANK.turn(wanted, rank);
        }

        private boolean isWorthTrying(Hyperparameters trial, Hyperparameters start) {
            LinkGraph graph = snapshot.graph();
            return trial.rank() <= start.rank()
                    || (trial.rank() <= graph.users() / 2
                            && (long) graph.users() * graph.relations() * trial.rank() <= MAX_RAISED_FLOATS
                            && hasRoomToTune(trial));
        }

        private boolean hasRoomToTune(Hyperparameters trial) {
            return memory.holdingOneOf(snapshot.graph(), trial.rank())
                    .allows(nort(trial.rank()), snapshot.graph(), tensorCells());
        }

        private Nort nort(int rank) {
            return fitter.nort(rank, modes(rank));
        }

        private int modes(int rank) {
            boolean third = settings.objective() == Objective.VALUES
                    && snapshot.relations().size() > FEW_RELATIONS
                    && memory.allows(fitter.nort(rank, 3), snapshot.graph(), tensorCells());
            return settings.modes().orElse(third ? 3 : 2);
        }

        /** At most: mirroring can double the links. */
        private long tensorCells() {
            return (settings.objective() == Objective.LINKS ? 2L : 1L)
                    * snapshot.graph().cells();
        }

        private Model finish(Model model, boolean warmStart, ModelLineage lineage) {
            ModelSummary fit = model.summary();
            ModelSummary summary = new ModelSummary(
                    version,
                    Instant.now().truncatedTo(ChronoUnit.MILLIS).toString(),
                    fit.cells(),
                    fit.users(),
                    fit.relations(),
                    fit.objective(),
                    fit.penalty(),
                    fit.ranks(),
                    warmStart,
                    blend != null,
                    fit.iterations(),
                    Math.round((System.nanoTime() - began) / 1e6) / 1e3,
                    fit.recipe(),
                    fit.convergence(),
                    fit.singularValues(),
                    quality,
                    List.copyOf(notes));
            return model.with(summary, blend, lineage.tunedAt(tuned));
        }
    }
}
