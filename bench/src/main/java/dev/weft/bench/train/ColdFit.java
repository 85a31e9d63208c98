package dev.weft.bench.train;

import dev.weft.bench.support.Child;
import dev.weft.bench.support.Events;
import dev.weft.bench.support.HeapProbe;
import dev.weft.model.Model;
import dev.weft.nort.Nort;
import dev.weft.train.Trainer;
import dev.weft.train.data.CellTable;
import dev.weft.train.fit.TrainSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * One untuned cold fit, measured in a JVM of its own.
 *
 * @param heapBytes the peak of live heap between iterations, the table of cells included
 * @param modelBytes the size of the model
 */
record ColdFit(
        String kernel,
        int users,
        int relations,
        long cells,
        int rank,
        double seconds,
        double iterationSeconds,
        long heapBytes,
        long modelBytes) {

    static List<String> command(Path file, int rank, int threads, String... jvmOptions) {
        return Child.java(List.of(jvmOptions), ColdFit.class, file, rank, threads);
    }

    static TrainSettings settings(int rank, int threads) {
        return TrainSettings.parse(
                Map.of("tune", "false", "rank", String.valueOf(rank), "threads", String.valueOf(threads)));
    }

    static long modelBytes(Model model) {
        return model.links().sections().bytes() + model.tensor().sections().bytes();
    }

    public static void main(String[] args) throws IOException {
        HeapProbe heap = new HeapProbe();
        CellTable table = new CellTable();
        Events.read(Path.of(args[0]), table::apply);
        int rank = Integer.parseInt(args[1]);
        Stopwatch stopwatch = new Stopwatch(heap::sample);
        long began = System.nanoTime();
        Model model = new Trainer(settings(rank, Integer.parseInt(args[2])), stopwatch).train(table, null);
        double seconds = (System.nanoTime() - began) / 1e9 - heap.seconds();
        Child.report(new ColdFit(
                Nort.kernel(),
                model.users().size(),
                model.relations().size(),
                table.cells(),
                rank,
                seconds,
                stopwatch.medianSeconds(),
                heap.peakBytes(),
                modelBytes(model)));
    }
}
