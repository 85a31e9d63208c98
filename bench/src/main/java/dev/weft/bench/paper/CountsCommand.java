package dev.weft.bench.paper;

import dev.weft.bench.support.Cells;
import dev.weft.bench.support.Table;
import dev.weft.nort.Penalty.Kind;
import dev.weft.nort.Solver;
import dev.weft.nort.SparseTensor;
import dev.weft.nort.TooLargeException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The paper's social-network experiment: how often did this user interact with that one, given that they did? */
@Command(name = "counts", description = "RMSE on a held-out quarter of the cells of a file of events.")
public final class CountsCommand implements Callable<Integer> {
    private static final int HELD_OUT_ONE_IN = 4;

    @Parameters(description = "A file of events. A cell's value is the sum of its weights.")
    private Path file;

    @Option(names = "--log", description = "Complete log(1 + count), for counts with a long tail.")
    private boolean logarithm;

    @Mixin
    private CapFlag cap;

    @Override
    public Integer call() throws IOException {
        Cells cells = Cells.read(file);
        List<Cells.Cell> shuffled = new ArrayList<>(cells.all());
        Collections.shuffle(shuffled, new Random(1));
        List<Cells.Cell> heldOut = shuffled.subList(0, shuffled.size() / HELD_OUT_ONE_IN);
        List<Cells.Cell> seen = shuffled.subList(heldOut.size(), shuffled.size());
        SparseTensor training = tensor(cells, seen);
        SparseTensor test = tensor(cells, heldOut);

        Trial.warmUp();
        Table table = new Table(file.getFileName() + ", " + training.shape(), Trial.columns("method"));
        double mean = seen.stream().mapToDouble(this::value).average().orElseThrow();
        double squares = heldOut.stream()
                .mapToDouble(cell -> Math.pow(value(cell) - mean, 2))
                .sum();
        table.row("the mean | %.3g | | | |", Math.sqrt(squares / heldOut.size()));
        for (Solver solver : List.of(Solver.NORT, Solver.PA_APG)) {
            Kind kind = solver == Solver.NORT ? Kind.LSP : Kind.NUCLEAR;
            try {
                table.row(
                        "%s, %s | %s",
                        solver,
                        kind,
                        cap.run(solver, nort -> nort.axes(0, 1), training, kind).describe(test));
            } catch (TooLargeException e) {
                table.row("%s | %s | | | |", solver, String.valueOf(e.getMessage()));
            }
        }
        return 0;
    }

    private SparseTensor tensor(Cells cells, List<Cells.Cell> chosen) {
        SparseTensor.Builder builder = SparseTensor.builder(
                cells.users().size(), cells.users().size(), cells.relations().size());
        chosen.forEach(cell -> builder.add(cell.source(), cell.target(), cell.relation(), value(cell)));
        return builder.build();
    }

    private double value(Cells.Cell cell) {
        return logarithm ? Math.log1p(cell.weight()) : cell.weight();
    }
}
