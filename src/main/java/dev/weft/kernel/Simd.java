package dev.weft.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Whether the Vector API is there and worth using. {@code -Dweft.kernel=scalar} turns it off. */
final class Simd {
    private static final String MODULE = "jdk.incubator.vector";

    static final boolean AVAILABLE = !"scalar".equals(System.getProperty("weft.kernel"))
            && hasFusedMultiplyAdd()
            && (ModuleLayer.boot().findModule(MODULE).isPresent() || loadModule());

    private Simd() {}

    /**
     * Loads the module as the JDK loads its own agents'. Naming it on the command line would make the JVM print a
     * warning that no option turns off. This works only where {@code java.base/jdk.internal.module} is exported to us,
     * as it is by Weft's launchers.
     */
    private static boolean loadModule() {
        try {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, MODULE);
            return true;
        } catch (ReflectiveOperationException notExportedOrNotThere) {
            return false;
        }
    }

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
