package dev.weft.bench.support;

import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.ObjectName;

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

    /**
     * The objects' own bytes, from the last line of the class histogram. The heap's "used" would count whole regions for
     * each large array, and so depend on the collector and on how much memory the machine has.
     */
    private static long live() {
        try {
            String histogram = (String) ManagementFactory.getPlatformMBeanServer()
                    .invoke(
                            new ObjectName("com.sun.management:type=DiagnosticCommand"),
                            "gcClassHistogram",
                            new Object[] {new String[0]},
                            new String[] {String[].class.getName()});
            return Long.parseLong(
                    histogram.substring(histogram.lastIndexOf(' ')).strip());
        } catch (JMException e) {
            throw new IllegalStateException("this Java cannot count its live objects: use a HotSpot build", e);
        }
    }
}
