package dev.weft.app.node;

import dev.weft.app.config.Settings;
import dev.weft.model.Hyperparameters;
import dev.weft.nort.Nort;
import dev.weft.stream.doctor.Finding;
import dev.weft.stream.doctor.Finding.Level;
import dev.weft.train.fit.HeapBudget;
import java.util.Locale;
import java.util.Optional;

/** Whether this JVM, which the launcher sets up as it would a node's, suits the work. */
final class JvmChecks {
    private static final String HEAP = "heap";
    private static final String SIMD = "simd";

    private JvmChecks() {}

    static Finding heap(Optional<DataSize> data, Settings settings) {
        long heap = Runtime.getRuntime().maxMemory() >> 20;
        if (data.isEmpty()) {
            return Finding.ok(
                    HEAP,
                    String.format(
                            Locale.ROOT, "the heap may grow to %,d MiB. No data was found to hold that against", heap));
        }
        DataSize size = data.get();
        long needed = (bytesToServe(size, settings) >> 20) + 1;
        String detail = String.format(
                Locale.ROOT,
                "%,d users and %,d cells need a heap of about %,d MiB, and it may grow to %,d",
                size.users(),
                size.cells(),
                needed,
                heap);
        return needed <= heap
                ? Finding.ok(HEAP, detail)
                : new Finding(Level.PROBLEM, HEAP, detail, "export JAVA_OPTS=-Xmx" + needed + "m");
    }

    static Finding simd() {
        String kernel = Nort.kernel();
        return kernel.startsWith("SIMD")
                ? Finding.ok(SIMD, "training uses " + kernel)
                : new Finding(
                        Level.ADVICE,
                        SIMD,
                        "training uses slower scalar loops: this Java lacks the module jdk.incubator.vector, or the processor has no vectors that it can use",
                        "export JAVA_HOME=/path/to/a/full/jdk");
    }

    /** The model that serves is mapped, so only a node that trains needs more heap as the data grows. */
    private static long bytesToServe(DataSize size, Settings settings) {
        int rank = settings.training().withFixed(Hyperparameters.DEFAULTS).rank();
        HeapBudget.Size fit = new HeapBudget.Size(size.users(), (int) size.relations(), size.cells(), size.cells());
        return (256L << 20) + (settings.models().train() ? HeapBudget.toTrainInService(fit, rank) : 0);
    }
}
