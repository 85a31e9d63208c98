package dev.weft.event.file;

import dev.weft.event.Text;
import dev.weft.event.file.table.ReadOptions;
import dev.weft.event.file.table.RowKind;
import dev.weft.event.file.table.RowSample;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.TableLayout;
import dev.weft.event.file.text.Decompressor;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** An xlsx file. A zip's index is at its end, so the file is first copied to a temporary one. */
final class XlsxWorkbook implements Closeable {
    private static final int ROWS_TRIED = 50;

    /** A workbook's texts are all held in memory, where they take a few times their size in the file. */
    private static final long MAX_TEXT_BYTES = Runtime.getRuntime().maxMemory() / 4;

    private final Path copy;
    private final ReadableWorkbook book;

    private XlsxWorkbook(Path copy, ReadableWorkbook book) {
        this.copy = copy;
        this.book = book;
    }

    static XlsxWorkbook open(InputStream content, long maxBytes) throws IOException {
        Path copy = Files.createTempFile("weft-", ".xlsx");
        boolean opened = false;
        try {
            try (OutputStream out = Files.newOutputStream(copy)) {
                content.transferTo(out);
            }
            XlsxWorkbook workbook = new XlsxWorkbook(copy, parse(copy, maxBytes));
            opened = true;
            return workbook;
        } finally {
            if (!opened) {
                Files.delete(copy);
            }
        }
    }

    /** The rows of the sheet that the user named, or of the only one that holds a table. */
    RowSource rows(RowKind shape, ReadOptions options, InferenceNotes notes) throws IOException {
        char decimal = Objects.requireNonNullElse(options.decimal(), '.');
        List<Sheet> all = book.getSheets().toList();
        List<Sheet> fitting = options.sheet() == null
                ? tables(all, shape)
                : all.stream()
                        .filter(sheet -> sheet.getName().equalsIgnoreCase(options.sheet()))
                        .toList();
        if (fitting.size() != 1) {
            String names = (fitting.isEmpty() ? all : fitting)
                    .stream().map(sheet -> Text.quote(sheet.getName())).collect(Collectors.joining(", "));
            throw new InputException("say which sheet to read with --sheet, one of " + names);
        }
        notes.add("xlsx, sheet " + Text.quote(fitting.get(0).getName()));
        return new SheetRows(fitting.get(0), decimal);
    }

    /** The visible sheets with a known header; failing that, those with any table; failing that, the first. */
    private List<Sheet> tables(List<Sheet> sheets, RowKind shape) throws IOException {
        List<Sheet> named = new ArrayList<>();
        List<Sheet> filled = new ArrayList<>();
        for (Sheet sheet : sheets) {
            if (sheet.getVisibility() == SheetVisibility.VISIBLE) {
                RowSample sample = RowSample.take(new SheetRows(sheet, '.'), ROWS_TRIED);
                if (TableLayout.findNamed(sample, shape).isPresent()) {
                    named.add(sheet);
                } else if (sample.usualWidth() >= shape.required().size()) {
                    filled.add(sheet);
                }
            }
        }
        return !named.isEmpty()
                ? named
                : !filled.isEmpty() ? filled : sheets.stream().limit(1).toList();
    }

    private static ReadableWorkbook parse(Path file, long maxBytes) {
        try {
            List<String> parts = measureParts(file, maxBytes);
            if (parts.stream().noneMatch(part -> part.endsWith("workbook.xml"))) {
                throw new InputException(
                        "this is a zip archive but not an xlsx workbook. Unpack it, or save it as CSV.");
            }
            boolean styled = parts.stream().anyMatch(part -> part.endsWith("styles.xml"));
            return new ReadableWorkbook(file.toFile(), new ReadingOptions(styled, true));
        } catch (IOException | RuntimeException broken) {
            throw damaged(broken);
        }
    }

    /** Unpacks everything once, since the sizes that a zip declares may be false, and returns the parts' names. */
    private static List<String> measureParts(Path file, long maxBytes) throws IOException {
        long packed = Files.size(file);
        List<String> names = new ArrayList<>();
        Decompressor.Limit limit = new Decompressor.Limit(() -> packed, maxBytes);
        try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
            for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
                String name = part.getName().toLowerCase(Locale.ROOT);
                names.add(name);
                try (InputStream in = limit.on(zip.getInputStream(part))) {
                    if (in.transferTo(OutputStream.nullOutputStream()) > MAX_TEXT_BYTES && name.contains("strings")) {
                        throw new InputException("the workbook has more text than fits in memory. Save it as CSV.");
                    }
                }
            }
        }
        return names;
    }

    /** The library reports a malformed workbook by whichever unchecked exception it runs into. */
    static InputException damaged(Exception cause) {
        return cause instanceof InputException refusal
                ? refusal
                : new InputException("the workbook is damaged or cut short. Save it again, or as CSV.", cause);
    }

    @Override
    public void close() throws IOException {
        try {
            book.close();
        } finally {
            Files.delete(copy);
        }
    }
}
