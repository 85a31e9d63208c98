package dev.weft.bench.paper;

import dev.weft.bench.support.HeapProbe;
import dev.weft.nort.Factorization;
import dev.weft.nort.Fit;
import dev.weft.nort.Nort;
import dev.weft.nort.Penalty;
import dev.weft.nort.Progress;
import dev.weft.nort.Solver;
import dev.weft.nort.SparseTensor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * One solver's whole job on one tensor: the path of penalties, validation and the refit.
 *
 * @param megabytes the peak of live heap, beyond the tensor that was handed in
 * @param capped whether the time ran out first
 */
record Trial(Factorization factors, List<Progress> history, double seconds, double megabytes, boolean capped) {
    static Trial run(Nort settings, int capSeconds, SparseTensor tensor, Penalty.Kind kind) {
        HeapProbe heap = new HeapProbe();
        List<Penalty> penalties = new ArrayList<>();
        // By its second iteration a stage holds all that it will.
        Nort probed = settings.onProgress(progress -> {
            penalties.add(progress.penalty());
            if (penalties.indexOf(progress.penalty()) == penalties.size() - 2 || penalties.size() == 1) {
                heap.sample();
            }
        });
        long began = System.nanoTime();
        Fit fit = probed.complete(tensor, kind);
        double seconds = (System.nanoTime() - began) / 1e9;
        return new Trial(
                fit.factors(), fit.history(), seconds - heap.seconds(), heap.peakBytes() / 1e6, seconds >= capSeconds);
    }

    /** Brings every solver's loops to compiled speed, so that the first one timed does not pay for it. */
    static void warmUp() {
        SparseTensor tensor = Synthetic.SMALL.sample(0).observed();
        for (Solver solver : List.of(Solver.NORT, Solver.GDPAN)) {
            for (int rank : new int[] {16, 32}) {
                Nort.defaults()
                        .solver(solver)
                        .rank(rank)
                        .tolerance(0)
                        .iterations(20)
                        .fit(tensor, Penalty.none());
            }
        }
    }

    /** The cells of a table row that every experiment shares. */
    String describe(SparseTensor test) {
        return String.format(
                Locale.ROOT,
                "%.3g | %.1f%s | %d | %.0f | %s",
                factors.rmse(test),
                seconds,
                capped ? " (cap)" : "",
                history.size(),
                megabytes,
                factors.ranks());
    }

    /** The given column names, then those of {@link #describe}. */
    static String[] columns(String... leading) {
        List<String> columns = new ArrayList<>(List.of(leading));
        columns.addAll(List.of("RMSE", "seconds", "iterations", "peak MB", "ranks"));
        return columns.toArray(String[]::new);
    }
}
