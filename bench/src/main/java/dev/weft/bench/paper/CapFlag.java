package dev.weft.bench.paper;

import dev.weft.nort.Nort;
import dev.weft.nort.Penalty;
import dev.weft.nort.Solver;
import dev.weft.nort.SparseTensor;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Option;

/** The time cap, and running a trial under it. */
final class CapFlag {
    @Option(names = "--cap", description = "Seconds after which a solver must return what it has.")
    int seconds = 120;

    Trial run(Solver solver, UnaryOperator<Nort> change, SparseTensor tensor, Penalty.Kind kind) {
        return Trial.run(change.apply(Trial.settings(solver, seconds)), seconds, tensor, kind);
    }
}
