package dev.weft.event.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weft.event.Event;
import dev.weft.event.file.text.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;

class WorkbookTest {
    @Test
    void readsATableWhereverItStandsAndCellsAsTheyShow() throws IOException {
        byte[] file = workbook(book -> {
            write(book.newWorksheet("Read me"), 0, "All calls of September");
            Worksheet sheet = book.newWorksheet("Calls");
            write(sheet, 0, "Calls");
            write(sheet, 2, "From", "To", "Count", "When");
            sheet.value(3, 1, 7);
            sheet.style(3, 1).format("000").set();
            sheet.value(3, 2, 123_456_789_012L);
            sheet.value(3, 3, 1.234);
            sheet.value(3, 4, LocalDateTime.of(2020, 4, 3, 14, 26, 1));
            sheet.style(3, 4).format("dd/mm/yyyy hh:mm").set();
            write(sheet, 5, "ann", "bo");
            write(sheet, 6, "ann");
        });

        ReadResult reading = ReadResult.of(file);

        long time = Instant.parse("2020-04-03T14:26:01Z").toEpochMilli();
        assertThat(reading.events())
                .containsExactly(
                        Event.link("007", "123456789012", "link")
                                .withWeight(1.234)
                                .at(time),
                        Event.link("ann", "bo", "link"));
        assertThat(reading.badRows()).singleElement().asString().contains("line 7", "target");
        assertThat(ReadResult.of(ReadResult.gzip(file)).events()).isEqualTo(reading.events());
    }

    @Test
    void amongTwoTablesTheUserChooses() throws IOException {
        byte[] file = workbook(book -> {
            for (String name : new String[] {"May", "June"}) {
                Worksheet sheet = book.newWorksheet(name);
                write(sheet, 0, "source", "target");
                write(sheet, 1, "ann", name);
            }
        });

        assertThatThrownBy(() -> ReadResult.of(file)).hasMessageContainingAll("--sheet", "May", "June");
        assertThat(ReadResult.of(file, "sheet=june").links()).containsExactly("ann>June:link");
    }

    @Test
    void aWorkbookCutShortIsRefused() throws IOException {
        byte[] file = workbook(book -> write(book.newWorksheet("A"), 0, "ann", "bo"));

        assertThatThrownBy(() -> ReadResult.of(Arrays.copyOf(file, file.length / 2)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("damaged");
    }

    @Test
    void aMergedCellCountsForEachOfItsRows() throws IOException {
        byte[] file = workbook(book -> {
            write(book.newWorksheet("Read me"), 0, "Calls");
            Worksheet sheet = book.newWorksheet("Calls");
            write(sheet, 0, "source", "target", "relation");
            write(sheet, 1, "ann", "bo", "call");
            sheet.value(2, 2, "cy");
            write(sheet, 3, "bo", "cy");
            sheet.range(1, 1, 2, 1).merge();
            sheet.range(1, 3, 2, 3).merge();
        });

        assertThat(ReadResult.of(file).links()).containsExactly("ann>bo:call", "ann>cy:call", "bo>cy:link");
    }

    @Test
    void aDateMayBeAnIsoCellOrHaveLostItsFormat() throws IOException {
        byte[] file = workbook(book -> {
            Worksheet sheet = book.newWorksheet("Calls");
            write(sheet, 0, "source", "target", "date");
            write(sheet, 1, "ann", "bo");
            sheet.value(1, 3, 12_345);
            write(sheet, 2, "bo", "cy");
            sheet.value(2, 3, 44_088);
        });

        byte[] iso = edit(file, xml -> xml.replace("t=\"n\"><v>12345<", "t=\"d\"><v>2020-09-13T12:00:00<"));

        assertThat(ReadResult.of(iso).events())
                .extracting(event -> Instant.ofEpochMilli(event.time()).toString())
                .containsExactly("2020-09-13T12:00:00Z", "2020-09-14T00:00:00Z");
    }

    private static byte[] edit(byte[] workbook, UnaryOperator<String> change) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipFile zip = ZipFile.builder().setByteArray(workbook).get();
                ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
                out.putNextEntry(new ZipEntry(part.getName()));
                String xml = new String(zip.getInputStream(part).readAllBytes(), StandardCharsets.UTF_8);
                out.write(change.apply(xml).getBytes(StandardCharsets.UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    private static void write(Worksheet sheet, int row, String... cells) {
        for (int at = 0; at < cells.length; at++) {
            sheet.value(row, at + 1, cells[at]);
        }
    }

    private static byte[] workbook(Consumer<Workbook> fill) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook book = new Workbook(bytes, "test", "1.0")) {
            fill.accept(book);
        }
        return bytes.toByteArray();
    }
}
