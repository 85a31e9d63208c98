package dev.weft.bench.paper;

import dev.weft.nort.Nort;
import dev.weft.nort.Penalty;
import dev.weft.nort.Solver;
import dev.weft.nort.SparseTensor;
import java.time.Duration;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Option;

/** The time caps, and running a solver under its own. */
final class CapFlag {
    /** Without momentum a stage needs many more iterations, and the time cap is the only limit meant. */
    private static final int ITERATIONS = 100_000;

    @Option(names = "--cap", description = "Seconds after which NORT must return what it has.")
    private int nortSeconds = 300;

    @Option(names = "--baseline-cap", description = "The same for the other solvers.")
    private int baselineSeconds = 300;

    Nort settings(Solver solver) {
        return Nort.defaults().solver(solver).iterations(ITERATIONS).timeLimit(Duration.ofSeconds(seconds(solver)));
    }

    Trial run(Solver solver, UnaryOperator<Nort> change, SparseTensor tensor, Penalty.Kind kind) {
        return Trial.run(change.apply(settings(solver)), seconds(solver), tensor, kind);
    }

    private int seconds(Solver solver) {
        return solver == Solver.NORT ? nortSeconds : baselineSeconds;
    }
}
