package dev.weft.event.file.sheet;

import dev.weft.event.Text;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSample;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.Table;
import dev.weft.event.file.table.TableFormat;
import dev.weft.event.file.table.TableLayout;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import javax.xml.stream.XMLStreamException;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** An xlsx file. */
public final class XlsxWorkbook implements Closeable {
    private static final int ROWS_TRIED = 50;

    private final ReadableWorkbook book;
    private final WorkbookParts parts;

    private XlsxWorkbook(ReadableWorkbook book, WorkbookParts parts) {
        this.book = book;
        this.parts = parts;
    }

    /** Opens a temporary copy, which may be rewritten. */
    public static XlsxWorkbook open(Path file, long maxBytes) {
        try {
            WorkbookParts parts = WorkbookParts.prepare(file, maxBytes);
            return new XlsxWorkbook(
                    new ReadableWorkbook(file.toFile(), new ReadingOptions(parts.hasStyles(), true)), parts);
        } catch (IOException | XMLStreamException | RuntimeException broken) {
            throw damaged(broken);
        }
    }

    /** The rows of the sheet that the user named, or of the only one that holds a table. */
    public Table table(RowKind kind, ReadOptions options, InferenceNotes notes) throws IOException {
        char decimal = Objects.requireNonNullElse(options.decimal(), '.');
        List<Sheet> all = book.getSheets().toList();
        List<Sheet> fitting = options.sheet() == null
                ? tables(all, kind)
                : all.stream()
                        .filter(sheet -> sheet.getName().equalsIgnoreCase(options.sheet()))
                        .toList();
        if (fitting.size() != 1) {
            String names = (fitting.isEmpty() ? all : fitting)
                    .stream().map(sheet -> Text.quote(sheet.getName())).collect(Collectors.joining(", "));
            throw new InputException("say which sheet to read with --sheet, one of " + names);
        }
        notes.add("xlsx, sheet " + Text.quote(fitting.get(0).getName()));
        RowSource rows = new SheetRows(fitting.get(0), decimal);
        return new Table(new MergedRows(rows, parts.mergesIn(fitting.get(0).getId()), notes), TableFormat.SHEET);
    }

    /** The visible sheets with a known header; failing that, those with any table; failing that, the first. */
    private List<Sheet> tables(List<Sheet> sheets, RowKind kind) throws IOException {
        List<Sheet> named = new ArrayList<>();
        List<Sheet> filled = new ArrayList<>();
        for (Sheet sheet : sheets) {
            if (sheet.getVisibility() == SheetVisibility.VISIBLE) {
                RowSample sample = RowSample.take(new SheetRows(sheet, '.'), ROWS_TRIED);
                if (TableLayout.findNamed(sample, kind).isPresent()) {
                    named.add(sheet);
                } else if (sample.usualWidth() >= kind.required().size()) {
                    filled.add(sheet);
                }
            }
        }
        return !named.isEmpty()
                ? named
                : !filled.isEmpty() ? filled : sheets.stream().limit(1).toList();
    }

    /** The library reports a malformed workbook by whichever unchecked exception it runs into. */
    static InputException damaged(Exception cause) {
        return cause instanceof InputException refusal
                ? refusal
                : new InputException("the workbook is damaged or cut short. Save it again, or as CSV.", cause);
    }

    @Override
    public void close() throws IOException {
        book.close();
    }
}
