package dev.weft.train.fit;

import dev.weft.model.FittedTensor;
import dev.weft.model.Hyperparameters;
import dev.weft.model.LinkValues;
import dev.weft.model.Model;
import dev.weft.model.ValueRanges;
import dev.weft.model.factor.DenseFactors;
import dev.weft.nort.Factorization;
import dev.weft.nort.Fit;
import dev.weft.nort.Nort;
import dev.weft.nort.Penalty;
import dev.weft.nort.Progress;
import dev.weft.nort.Solver;
import dev.weft.nort.SparseTensor;
import java.util.List;
import java.util.function.Function;

/** Fits links in one or three modes, with the library's solver and a right factor for each relation. */
record DenseLinkFitter(FitInput input, LinkTensor tensor, Hyperparameters parameters, Nort configured)
        implements LinkFitter {
    /**
     * Steps this long are still safe, since the gradient's Lipschitz constant is 1. On links they give lists as good as
     * momentum's, in iterations that take half the dense arithmetic and half the memory.
     */
    private static final double TAU = 0.6;

    static Nort solver(Nort configured) {
        return configured.solver(Solver.SNORT).tau(TAU).tolerance(0);
    }

    @Override
    public FitResult cold(Function<double[], Penalty> penalty, Progress progress) {
        return result(nort(Effort.FULL, progress).fitScaled(tensor.toSparse(input), penalty));
    }

    @Override
    public FitResult refit(Model start, Function<double[], Penalty> penalty, Effort effort, Progress progress) {
        SparseTensor sparse = tensor.toSparse(input);
        Factorization factors = DenseWarmStart.of(start, input);
        // With these settings Z is the tensor itself, so the step is one cheap subspace iteration.
        Nort surveyor = solver(configured)
                .warmStart(factors)
                .axes(0)
                .zeroWeight(1)
                .tau(1)
                .iterations(1);
        double[] values =
                surveyor.fit(sparse, Penalty.none()).factors().factors().get(0).singularValues();
        return result(nort(effort, progress).warmStart(factors).fit(sparse, penalty.apply(values)));
    }

    @Override
    public FitResult warm(Model previous, Penalty penalty, Progress progress) {
        return result(nort(Effort.UPDATE, progress)
                .warmStart(DenseWarmStart.of(previous, input))
                .fit(tensor.toSparse(input), penalty));
    }

    private Nort nort(Effort effort, Progress progress) {
        int iterations = switch (effort) {
            case FULL -> input.isSmall() ? 11 : 5;
            case TRIAL -> input.isSmall() ? 4 : 3;
            case UPDATE -> input.isSmall() ? 4 : 2;
        };
        return solver(configured)
                .zeroWeight(parameters.zeroWeight())
                .iterations(iterations)
                .onProgress(done -> progress.accept(done.iteration(), iterations));
    }

    private FitResult result(Fit fit) {
        FittedTensor fitted = FittedTensor.of(
                new DenseFactors(fit.factors()),
                tensor.sums(),
                ValueRanges.NONE,
                new LinkValues(parameters),
                input.ties().relations());
        return new FitResult(
                fitted,
                fit.penalty(),
                fit.history().stream().map(step -> step.objective()).toList(),
                tensor.lossAtZero(),
                List.of());
    }
}
