package dev.weft.bench.paper;

import dev.weft.bench.support.Table;
import dev.weft.nort.Penalty.Kind;
import dev.weft.nort.Solver;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The paper's second table. */
@Command(name = "modes", description = "NORT with D = 2 against D = 3 on the paper's synthetic cases.")
public final class ModesCommand implements Runnable {
    @Mixin
    private CaseFlags flags;

    @Mixin
    private CapFlag cap;

    @Override
    public void run() {
        Trial.warmUp();
        Table table = new Table("Two modes against three", Trial.columns("case", "penalty", "D"));
        for (Synthetic synthetic : flags.cases) {
            Synthetic.Sample sample = synthetic.sample(flags.seed);
            for (Kind kind : flags.penalties) {
                for (int modes : List.of(2, 3)) {
                    Trial trial = cap.run(Solver.NORT, nort -> nort.modes(modes), sample.observed(), kind);
                    table.row("%s | %s | %d | %s", synthetic.shape, kind, modes, trial.describe(sample.test()));
                }
            }
        }
    }
}
