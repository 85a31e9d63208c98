package dev.weft.app.output;

import dev.weft.event.Text;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Help.Ansi;

/** Results in aligned columns. The first rows set the widths, so that any number of them can stream. */
final class TablePrinter<T> implements ResultPrinter<T> {
    private static final int ROWS_MEASURED = 1000;

    private final ResultLayout<T> layout;
    private final Writer out;
    private final List<List<?>> waiting = new ArrayList<>();
    private final int[] widths;
    private final boolean[] numeric;

    TablePrinter(ResultLayout<T> layout, OutputStream out) {
        this.layout = layout;
        this.out = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
        this.widths = new int[layout.header().size()];
        this.numeric = new boolean[widths.length];
        waiting.add(layout.header());
    }

    @Override
    public void print(T result) throws IOException {
        waiting.addAll(layout.rows().apply(result));
        if (waiting.size() >= ROWS_MEASURED) {
            writeWaiting();
        }
    }

    @Override
    public void close() throws IOException {
        writeWaiting();
        out.flush();
    }

    private void writeWaiting() throws IOException {
        for (List<?> row : waiting) {
            for (int column = 0; column < widths.length; column++) {
                widths[column] = Math.max(widths[column], width(text(row.get(column))));
                numeric[column] |= row.get(column) instanceof Number;
            }
        }
        for (List<?> row : waiting) {
            out.append(line(row)).append(System.lineSeparator());
        }
        waiting.clear();
    }

    private String line(List<?> row) {
        List<String> cells = new ArrayList<>();
        for (int column = 0; column < widths.length; column++) {
            String text = text(row.get(column));
            String padding = " ".repeat(widths[column] - width(text));
            cells.add(numeric[column] ? padding + text : text + padding);
        }
        return String.join("  ", cells).stripTrailing();
    }

    private static String text(Object cell) {
        boolean measured = cell instanceof Double || cell instanceof Float;
        return measured
                ? String.format(Locale.ROOT, "%.4f", ((Number) cell).doubleValue())
                : Text.printable(cell.toString());
    }

    /** Columns on a screen, where East Asian characters take two. */
    private static int width(String text) {
        return Ansi.OFF.text(text.replace('@', ' ')).getCJKAdjustedLength();
    }
}
