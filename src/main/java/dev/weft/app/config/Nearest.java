package dev.weft.app.config;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Finds the key that a mistyped one was meant to be. */
final class Nearest {
    private Nearest() {}

    /** The name within the section counts double, so that a key put in the wrong section finds its home. */
    static String to(String typed, Collection<String> known) {
        return Collections.min(
                known, Comparator.comparingInt(key -> edits(typed, key) + 2 * edits(name(typed), name(key))));
    }

    private static String name(String key) {
        return key.substring(key.lastIndexOf('.') + 1);
    }

    /** Levenshtein's distance, a row at a time. */
    private static int edits(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 0; i < from.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < to.length(); j++) {
                int replaced = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replaced, Math.min(row[j], diagonal) + 1);
            }
        }
        return row[to.length()];
    }
}
