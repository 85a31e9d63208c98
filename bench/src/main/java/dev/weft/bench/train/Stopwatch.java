package dev.weft.bench.train;

import dev.weft.train.fit.TrainingMonitor;
import java.util.ArrayList;
import java.util.List;

/** Times a fit's iterations from its progress reports. */
final class Stopwatch implements TrainingMonitor {
    private final Runnable betweenIterations;
    private final List<Double> iterations = new ArrayList<>();
    private long last;

    /** What runs between iterations is not timed. */
    Stopwatch(Runnable betweenIterations) {
        this.betweenIterations = betweenIterations;
    }

    @Override
    public void progress(String stage, int done, int total) {
        // The first report also covers building the tensor and finding the first basis.
        if (done > 1) {
            iterations.add((System.nanoTime() - last) / 1e9);
        }
        betweenIterations.run();
        last = System.nanoTime();
    }

    double medianSeconds() {
        return iterations.stream().sorted().toList().get(iterations.size() / 2);
    }
}
