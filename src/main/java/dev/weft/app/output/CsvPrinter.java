package dev.weft.app.output;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.weft.event.file.table.NullWords;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.regex.Pattern;

/** Results as CSV that is safe to open in a spreadsheet. */
final class CsvPrinter<T> implements ResultPrinter<T> {
    /** Where a formula could start: at the front, or after what a spreadsheet in another locale takes for a separator. */
    private static final Pattern FORMULA = Pattern.compile("(^|[;\t\r\n])(?=[\\s\"]*[=+@-])");

    /** In quotes, a user called NULL is not read back as a missing one. */
    private static final QuoteStrategy NULL_WORDS = new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int column, String value) {
            return NullWords.USUAL.contains(value);
        }
    };

    private final ResultLayout<T> layout;
    private final CsvWriter csv;

    CsvPrinter(ResultLayout<T> layout, OutputStream out) {
        this.layout = layout;
        this.csv = CsvWriter.builder()
                .quoteStrategy(NULL_WORDS)
                .lineDelimiter(LineDelimiter.LF)
                .build(out);
        csv.writeRecord(layout.header());
    }

    @Override
    public void print(T result) {
        for (List<Object> row : layout.rows().apply(result)) {
            csv.writeRecord(row.stream().map(CsvPrinter::cell).toList());
        }
    }

    private static String cell(Object value) {
        return value instanceof Number
                ? value.toString()
                : FORMULA.matcher(value.toString()).replaceAll("$1'");
    }

    @Override
    public void close() throws IOException {
        csv.flush();
    }
}
