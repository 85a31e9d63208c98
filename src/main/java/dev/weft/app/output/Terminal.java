package dev.weft.app.output;

import dev.weft.event.Text;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;

/**
 * A command's standard streams, and whether a person is watching them. A command or mixin gets it by taking it as its
 * constructor's only parameter.
 */
public record Terminal(InputStream in, OutputStream out, PrintStream err, boolean outIsScreen, boolean errIsScreen) {
    private static final String CLEAR_LINE = "\r\033[K";

    /** This process's streams. Output bypasses {@code System.out}, which would hide a full disk or a closed pipe. */
    @SuppressWarnings("SystemConsoleNull") // Only a fallback, and Java 17 has no better test.
    public static Terminal system() {
        String screens = System.getProperty("weft.terminals");
        if (screens == null) {
            screens = System.console() == null ? "" : "out,err";
        }
        return new Terminal(
                System.in,
                new FileOutputStream(FileDescriptor.out),
                new PrintStream(System.err, true, StandardCharsets.UTF_8),
                screens.contains("out"),
                screens.contains("err"));
    }

    /** Writes one line to standard error, over any progress bar. The line may hold users' text. */
    public void say(String line) {
        showStatus("");
        err.println(Text.printable(line));
    }

    /** Replaces the unfinished last line of a screen; does nothing in a pipe. */
    void showStatus(String line) {
        if (errIsScreen) {
            // The cursor goes back to the margin, so that a log line overwrites the status and does not trail it.
            err.print(CLEAR_LINE + Text.printable(line) + '\r');
            err.flush();
        }
    }
}
