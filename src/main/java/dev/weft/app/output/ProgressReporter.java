package dev.weft.app.output;

import dev.weft.train.fit.TrainingMonitor;
import java.time.Duration;

/** Shows how long work is going: as a bar on a screen, and as a plain line now and then in a pipe. */
public final class ProgressReporter implements TrainingMonitor, AutoCloseable {
    private static final Duration SCREEN_INTERVAL = Duration.ofMillis(100);
    private static final Duration PIPE_INTERVAL = Duration.ofSeconds(5);
    private static final int BAR_WIDTH = 20;

    /** With the bar, this fits 80 columns; a line that wrapped could not be redrawn. */
    private static final int LABEL_WIDTH = 50;

    private final Terminal terminal;
    private final long interval;
    private long shownAt = System.nanoTime();

    public ProgressReporter(Terminal terminal) {
        this.terminal = terminal;
        this.interval = (terminal.errIsScreen() ? SCREEN_INTERVAL : PIPE_INTERVAL).toNanos();
    }

    /** Reports work whose end is not known. */
    public void show(String label) {
        draw("", label);
    }

    /** Reports that a share, from 0 to 1, of the work is done. */
    public void show(String label, double share) {
        int percent = (int) (100 * Math.max(0, Math.min(1, share)));
        int filled = percent * BAR_WIDTH / 100;
        String bar = terminal.errIsScreen() ? "[" + "#".repeat(filled) + "-".repeat(BAR_WIDTH - filled) + "] " : "";
        draw(bar + percent + "% ", label);
    }

    @Override
    public void progress(String stage, int done, int total) {
        if (total > 0) {
            show(stage, (double) done / total);
        } else {
            show(stage + ", step " + done);
        }
    }

    private synchronized void draw(String gauge, String label) {
        long now = System.nanoTime();
        if (now - shownAt < interval) {
            return;
        }
        shownAt = now;
        if (terminal.errIsScreen()) {
            terminal.showStatus(gauge + label.substring(0, Math.min(label.length(), LABEL_WIDTH)));
        } else {
            terminal.say(gauge + label);
        }
    }

    @Override
    public void close() {
        terminal.showStatus("");
    }
}
