package dev.weft.stream.doctor;

import org.jspecify.annotations.Nullable;

/**
 * The result of one check.
 *
 * @param check what was looked at, such as {@code rights}. For a node's findings it is the label of a metric.
 * @param fix a command that mends it, or null if there is nothing to mend
 */
public record Finding(
        Level level, String check, String detail, @Nullable String fix) {
    /** From harmless to worst. */
    public enum Level {
        OK,
        /** Weft works, but not as well as it could, or the check could not be made. */
        ADVICE,
        /** Data can be lost, or cannot be written. A node's status says so. */
        PROBLEM,
        /** A node refuses to start. */
        FATAL
    }

    public static Finding ok(String check, String detail) {
        return new Finding(Level.OK, check, detail, null);
    }

    public boolean isProblem() {
        return level == Level.PROBLEM || level == Level.FATAL;
    }

    /** One line, for a status or an error. */
    public String sentence() {
        return fix == null ? detail : detail + ". Run: " + fix;
    }
}
