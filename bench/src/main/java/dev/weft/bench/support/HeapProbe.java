package dev.weft.bench.support;

import java.lang.management.ManagementFactory;

/** The most live heap seen at the moments sampled, above what was live at the start. Each sample collects garbage. */
public final class HeapProbe {
    private final long baseline = live();
    private long peak;
    private long nanos;

    public void sample() {
        long began = System.nanoTime();
        peak = Math.max(peak, live() - baseline);
        nanos += System.nanoTime() - began;
    }

    public long peakBytes() {
        return peak;
    }

    /** The time that sampling took, to be left out of a timing. */
    public double seconds() {
        return nanos / 1e9;
    }

    private static long live() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
