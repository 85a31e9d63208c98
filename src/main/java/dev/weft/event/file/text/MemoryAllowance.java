package dev.weft.event.file.text;

/** Counts the texts that a format must hold until its links come, and refuses the file before they fill the heap. */
public final class MemoryAllowance {
    /** The most that one file's reader may hold. */
    public static final long BYTES = Runtime.getRuntime().maxMemory() / 4;

    /** A string, and its entry in a map. */
    private static final int BYTES_PER_TEXT = 128;

    private final String cause;
    private long taken;

    public MemoryAllowance(String cause) {
        this.cause = cause;
    }

    public void take(String text) {
        taken += BYTES_PER_TEXT + 2L * text.length();
        if (taken > BYTES) {
            throw new OversizeException(cause + ". Save its links as CSV, or give Java a larger heap with -Xmx.");
        }
    }
}
