package dev.weft.event.file.delimited;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.LineCounter;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.Stream;
import org.apache.commons.io.input.ProxyReader;
import org.jspecify.annotations.Nullable;

/** The rows of CSV and its kin. Spaces around a cell are dropped, unless they are inside quotes. */
final class DelimitedRows implements RowSource {
    private static final int MAX_COLUMNS = 16_384;

    private static final int COLUMNS_REMEMBERED = 16;

    private final Cells cells;
    private final Iterator<Row> rows;

    DelimitedRows(Reader text, CsvDialect dialect) {
        cells = new Cells(dialect);
        rows = CsvReader.builder()
                .fieldSeparator(dialect.separator())
                .quoteCharacter(dialect.quote())
                .trimWhitespacesAroundQuotes(dialect.padded())
                .allowUnclosedQuote(false)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .maxBufferSize(2 * LineCounter.MAX_LENGTH)
                .build(cells, dialect.isSpaces() ? tabsAsSpaces(text) : text)
                .iterator();
    }

    @Override
    public @Nullable Row next() throws IOException {
        try {
            return rows.hasNext() ? rows.next() : null;
        } catch (UncheckedIOException failure) {
            throw failure.getCause();
        } catch (CsvParseException broken) {
            if (broken.getCause() instanceof InputException refusal) {
                throw refusal;
            }
            throw new InputException(
                    "line " + cells.line() + ": a quoted value does not end at a separator. Close the quote, and write"
                            + " any quote inside the value twice. If quotes mean nothing in this file, add --quotes no.",
                    broken);
        }
    }

    private static Reader tabsAsSpaces(Reader text) {
        return new ProxyReader(text) {
            @Override
            public int read(char[] into, int offset, int length) throws IOException {
                int count = super.read(into, offset, length);
                for (int at = offset; at < offset + count; at++) {
                    into[at] = into[at] == '\t' ? ' ' : into[at];
                }
                return count;
            }
        };
    }

    private static final class Cells extends AbstractBaseCsvCallbackHandler<Row> {
        private final boolean mergeSeparators;
        private final boolean quotesInDoubt;
        private final RecentCells[] recent =
                Stream.generate(RecentCells::new).limit(COLUMNS_REMEMBERED).toArray(RecentCells[]::new);
        private String[] cells = {};
        private int count;
        private int characters;
        private long quotedCells;

        Cells(CsvDialect dialect) {
            this.mergeSeparators = dialect.isSpaces();
            this.quotesInDoubt = dialect.quotesInDoubt();
        }

        long line() {
            return getStartingLineNumber();
        }

        @Override
        protected void handleBegin(long line) {
            // Nearly every row is as wide as the one before, and then takes this array as it is.
            cells = new String[count];
            count = 0;
            characters = 0;
            quotedCells = 0;
        }

        @Override
        protected void handleField(int index, char[] text, int offset, int length, boolean quoted) {
            int from = offset;
            int to = offset + length;
            while (!quoted && from < to && isPadding(text[from])) {
                from++;
            }
            while (!quoted && from < to && isPadding(text[to - 1])) {
                to--;
            }
            if (from == to && !quoted && mergeSeparators) {
                return;
            }
            characters += length;
            if (count == MAX_COLUMNS || characters > 2 * LineCounter.MAX_LENGTH) {
                throw new InputException("line " + line() + " starts a row of over " + MAX_COLUMNS + " columns or "
                        + LineCounter.MAX_LENGTH + " characters. Is this a file of events, with one on each line?");
            }
            if (count == cells.length) {
                cells = Arrays.copyOf(cells, 2 * count + 1);
            }
            cells[count] = recent[Math.min(count, COLUMNS_REMEMBERED - 1)].text(text, from, to - from);
            if (quoted) {
                quotedCells |= Row.bit(count);
                if (quotesInDoubt) {
                    requireOneRow(cells[count], index);
                }
            }
            count++;
        }

        /** Two stray quotes in one column make one cell of the rows between them. */
        private void requireOneRow(String cell, int column) {
            int lastBreak = cell.lastIndexOf('\n');
            if (lastBreak < 0 || cell.indexOf('\t') < 0 || cell.startsWith("\t", lastBreak + 1)) {
                return;
            }
            if (cell.substring(lastBreak).chars().filter(c -> c == '\t').count() == column) {
                throw new InputException(
                        "line " + line() + ": a quote opens here and closes in a later row. Add --quotes"
                                + " no if quotes mean nothing in this file, or --quotes yes if this is one value.");
            }
        }

        @Override
        protected Row buildRecord() {
            return new Row(line(), count == cells.length ? cells : Arrays.copyOf(cells, count), quotedCells);
        }

        /** Includes the byte-order mark that joining two files leaves in the middle, and DOS's end-of-file mark. */
        private static boolean isPadding(char c) {
            return c <= ' ' ? c == ' ' || c == '\t' || c == 0 || c == 0x1a : c == '\u00a0' || c == '\ufeff';
        }
    }
}
