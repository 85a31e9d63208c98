package dev.weft.bench.train;

import dev.weft.bench.support.Child;
import dev.weft.bench.support.Places;
import dev.weft.bench.support.Plot;
import dev.weft.bench.support.Plot.Point;
import dev.weft.bench.support.Social;
import dev.weft.bench.support.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Cost against size. */
@Command(name = "scale", description = "Time and memory as users and cells grow, and at the paper's largest size.")
public final class ScaleCommand implements Callable<Integer> {
    private static final int EVENTS_PER_USER = 25;

    /** Enough events on the paper's 15,088 users to make at least its 27 million distinct cells. */
    private static final Social PAPER_LARGEST = new Social(15_088, 50_000_000, 1);

    @Option(names = "--users", split = ",", defaultValue = "20000,200000,2000000", description = "The sizes.")
    private List<Integer> sizes;

    @Option(names = "--rank", description = "The rank for all of those sizes.")
    private int rank = 16;

    @Option(
            names = "--paper",
            negatable = true,
            defaultValue = "true",
            fallbackValue = "true",
            description = "Also 15,088 × 15,088 × 5.")
    private boolean paper;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Table table = new Table(
                "Cold fits", "users", "cells", "rank", "fit, s", "iteration, s", "peak heap, MB", "model, MB");
        List<ColdFit> fits = new ArrayList<>();
        for (int users : sizes) {
            fits.add(row(table, new Social(users, (long) EVENTS_PER_USER * users, 1), rank));
        }
        if (paper) {
            row(table, PAPER_LARGEST, 64);
        }
        Plot time = new Plot("Seconds an iteration, rank " + rank, "users, with 25 events each");
        time.add(
                "measured",
                fits.stream()
                        .map(fit -> new Point(fit.users(), fit.iterationSeconds()))
                        .toList());
        Plot memory = new Plot("Megabytes, rank " + rank, "users, with 25 events each");
        memory.add(
                "peak heap",
                fits.stream()
                        .map(fit -> new Point(fit.users(), fit.heapBytes() / 1e6))
                        .toList());
        memory.add(
                "model",
                fits.stream()
                        .map(fit -> new Point(fit.users(), fit.modelBytes() / 1e6))
                        .toList());
        Plot.write(Places.output("scale.svg"), time, memory);
        return 0;
    }

    private static ColdFit row(Table table, Social load, int rank) throws IOException, InterruptedException {
        int cores = Runtime.getRuntime().availableProcessors();
        // The collector of `weft train`.
        ColdFit fit = Child.run(
                ColdFit.command(
                        load.file(), rank, cores, "-XX:MaxRAMPercentage=80", "-XX:+UseSerialGC", "-XX:NewRatio=15"),
                ColdFit.class);
        table.row(
                "%,d | %,d | %d | %.1f | %.3g | %,.0f | %,.0f",
                fit.users(),
                fit.cells(),
                rank,
                fit.seconds(),
                fit.iterationSeconds(),
                fit.heapBytes() / 1e6,
                fit.modelBytes() / 1e6);
        return fit;
    }
}
