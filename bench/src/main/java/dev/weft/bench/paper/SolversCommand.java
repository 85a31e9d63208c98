package dev.weft.bench.paper;

import dev.weft.bench.support.Table;
import dev.weft.nort.Penalty.Kind;
import dev.weft.nort.Solver;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The paper's first table, and NORT with the penalties that it leaves out. */
@Command(name = "solvers", description = "RMSE, time and memory of the four solvers on the paper's synthetic cases.")
public final class SolversCommand implements Runnable {
    @Mixin
    private CaseFlags flags;

    @Mixin
    private CapFlag cap;

    @Override
    public void run() {
        Trial.warmUp();
        for (Synthetic synthetic : flags.cases) {
            Synthetic.Sample sample = synthetic.sample(flags.seed);
            Table table = new Table(synthetic.shape.toString(), Trial.columns("penalty", "solver"));
            for (Kind kind : flags.penalties) {
                for (Solver solver : List.of(Solver.NORT, Solver.SNORT, Solver.GDPAN)) {
                    row(table, synthetic, sample, kind, solver);
                }
            }
            for (Kind kind : List.of(Kind.SCAD, Kind.MCP, Kind.NUCLEAR)) {
                row(table, synthetic, sample, kind, Solver.NORT);
            }
            row(table, synthetic, sample, Kind.NUCLEAR, Solver.PA_APG);
        }
    }

    private void row(Table table, Synthetic synthetic, Synthetic.Sample sample, Kind kind, Solver solver) {
        Trial trial = cap.run(solver, nort -> nort.modes(synthetic.modes), sample.observed(), kind);
        table.row("%s | %s | %s", kind, solver, trial.describe(sample.test()));
    }
}
