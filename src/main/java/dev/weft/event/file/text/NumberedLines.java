package dev.weft.event.file.text;

import java.io.BufferedReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The lines of a text that are not blank, with their numbers. */
public final class NumberedLines {
    private final BufferedReader text;
    private long number;

    public NumberedLines(BufferedReader text) {
        this.text = text;
    }

    /** The next line, or null after the last. */
    public @Nullable String next() throws IOException {
        String line;
        do {
            line = text.readLine();
            number++;
        } while (line != null && line.isBlank());
        return line;
    }

    /** The number of the line last given, from 1. */
    public long number() {
        return number;
    }

    /** A refusal of the whole file, at that line. */
    public InputException refusal(String cause) {
        return new InputException("line " + number + ": " + cause);
    }
}
