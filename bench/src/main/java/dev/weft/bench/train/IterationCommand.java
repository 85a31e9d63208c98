package dev.weft.bench.train;

import dev.weft.bench.support.Child;
import dev.weft.bench.support.LoadFlags;
import dev.weft.bench.support.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** One iteration on links against what the machine could do. */
@Command(name = "iteration", description = "One iteration beside its floor, two one-thread fits and the scalar kernel.")
public final class IterationCommand implements Callable<Integer> {
    private static final int RANK = 64;
    private static final String HEAP = "-Xmx2g";

    /** Users × k × k products in a turn and a step of settling: for each relation, and for the bases. */
    private static final int PRODUCTS_PER_RELATION = 5;

    private static final int PRODUCTS_OF_BASES = 8;

    /** Passes over the cells, each of which reads an index, a value and a row. Mirroring doubles the cells. */
    private static final int SPARSE_PASSES = 2 * 10;

    /** How often a users × k matrix is read or written, for each relation. */
    private static final int FACTOR_PASSES = 20;

    @Mixin
    private LoadFlags load;

    @Option(
            names = "--beside",
            split = ",",
            defaultValue = "THREADS,SCALAR",
            description = "Which further fits to run.")
    private Set<Beside> wanted;

    private enum Beside {
        THREADS,
        SCALAR
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path file = load.file();
        int cores = Runtime.getRuntime().availableProcessors();
        Machine machine = Machine.measure();
        ColdFit fit = Child.run(ColdFit.command(file, RANK, cores, HEAP), ColdFit.class);
        double flops = 2.0 * RANK * RANK * fit.users() * (PRODUCTS_PER_RELATION * fit.relations() + PRODUCTS_OF_BASES)
                + 2.0 * RANK * SPARSE_PASSES * (double) fit.cells();
        double bytes =
                FACTOR_PASSES * 4.0 * RANK * fit.users() * fit.relations() + 8.0 * SPARSE_PASSES * (double) fit.cells();
        double floor = Math.max(flops / machine.flopsPerSecond(), bytes / machine.bytesPerSecond());

        Table table = new Table("One iteration, rank " + RANK + ", " + HEAP, "what", "seconds", "");
        table.row(
                "%s | %.2f | %.0f GFLOP/s", fit.kernel(), fit.iterationSeconds(), flops / 1e9 / fit.iterationSeconds());
        table.row(
                "floor: %.0f GFLOP at %.0f GFLOP/s, %.1f GB at %.0f GB/s | %.2f | an iteration takes %.1f times this",
                flops / 1e9,
                machine.flopsPerSecond() / 1e9,
                bytes / 1e9,
                machine.bytesPerSecond() / 1e9,
                floor,
                fit.iterationSeconds() / floor);
        if (wanted.contains(Beside.THREADS)) {
            Process beside = Child.start(ColdFit.command(file, RANK, 1, HEAP));
            double one = Child.run(ColdFit.command(file, RANK, 1, HEAP), ColdFit.class)
                    .iterationSeconds();
            double other = Child.result(beside).get("iterationSeconds").asDouble();
            double two = cores == 2
                    ? fit.iterationSeconds()
                    : Child.run(ColdFit.command(file, RANK, 2, HEAP), ColdFit.class)
                            .iterationSeconds();
            table.row(
                    "two one-thread fits side by side | %.2f, %.2f | two threads reach %.0f%% of their combined rate",
                    one, other, 100 / two / (1 / one + 1 / other));
        }
        if (wanted.contains(Beside.SCALAR)) {
            ColdFit scalar = Child.run(ColdFit.command(file, RANK, cores, HEAP, "-Dweft.kernel=scalar"), ColdFit.class);
            table.row(
                    "%s | %.2f | %.0f GFLOP/s",
                    scalar.kernel(), scalar.iterationSeconds(), flops / 1e9 / scalar.iterationSeconds());
        }
        return 0;
    }
}
