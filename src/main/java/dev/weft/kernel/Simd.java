package dev.weft.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Whether the Vector API is there and worth using. {@code -Dweft.kernel=scalar} turns it off. */
final class Simd {
    static final boolean AVAILABLE = !"scalar".equals(System.getProperty("weft.kernel"))
            && ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()
            && hasFusedMultiplyAdd();

    private Simd() {}

    /** Without the instruction the JVM emulates it with BigDecimal, thousands of times slower than a plain loop. */
    private static boolean hasFusedMultiplyAdd() {
        try {
            HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return vm != null && Boolean.parseBoolean(vm.getVMOption("UseFMA").getValue());
        } catch (IllegalArgumentException | LinkageError notHotSpot) {
            return false;
        }
    }
}
