package dev.weft.event.file.delimited;

import org.jspecify.annotations.Nullable;

/**
 * Makes one column's strings. A column of a few values, such as relations, gets the same strings again and again, with
 * their hashes already computed. A column that does not repeat itself is soon no longer looked up.
 */
final class RecentCells {
    private static final int SLOTS = 64;
    private static final int LONGEST = 32;

    /** By how many the misses may come to outnumber the hits. */
    private static final int PATIENCE = 1000;

    private final @Nullable String[] slots = new String[SLOTS];
    private int credit = PATIENCE;

    String text(char[] text, int from, int length) {
        if (credit == 0 || length == 0 || length > LONGEST) {
            return length == 0 ? "" : new String(text, from, length);
        }
        int slot = (31 * (31 * text[from] + text[from + length - 1]) + length) & (SLOTS - 1);
        String known = slots[slot];
        if (known != null && matches(known, text, from, length)) {
            credit = Math.min(credit + 1, PATIENCE);
            return known;
        }
        credit--;
        String made = new String(text, from, length);
        slots[slot] = made;
        return made;
    }

    private static boolean matches(String known, char[] text, int from, int length) {
        if (known.length() != length) {
            return false;
        }
        for (int at = 0; at < length; at++) {
            if (known.charAt(at) != text[from + at]) {
                return false;
            }
        }
        return true;
    }
}
