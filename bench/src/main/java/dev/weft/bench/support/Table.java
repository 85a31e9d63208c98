package dev.weft.bench.support;

import java.util.Locale;

/** A Markdown table on standard output, printed row by row so that a long benchmark shows its progress. */
public final class Table {
    public Table(String title, String... columns) {
        System.out.println("\n" + title + "\n");
        System.out.println("| " + String.join(" | ", columns) + " |");
        System.out.println("|" + "---|".repeat(columns.length));
    }

    /** Prints one row from a format whose cells are separated by {@code " | "}. */
    @SuppressWarnings("AnnotateFormatMethod")
    public void row(String format, Object... values) {
        System.out.println("| " + String.format(Locale.ROOT, format, values) + " |");
    }
}
