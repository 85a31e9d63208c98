package dev.weft.event.file.sheet;

import dev.weft.event.file.table.Row;
import dev.weft.event.file.table.RowSource;
import dev.weft.event.file.table.WeightParser;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** The rows of one sheet, as text. A cell formatted as a date becomes ISO 8601. */
final class SheetRows implements RowSource {
    /** A double's exponent has three digits at most; a longer one would be written out as gigabytes of zeros. */
    private static final int MAX_SCALE = 400;

    private static final int MAX_COLUMNS = 16_384;

    private final Iterator<org.dhatim.fastexcel.reader.Row> rows;
    private final char decimal;
    private final Map<String, Boolean> dateFormats = new HashMap<>();

    @SuppressWarnings({"MustBeClosedChecker", "StreamResourceLeak"}) // Closing the workbook closes its sheets.
    SheetRows(Sheet sheet, char decimal) {
        try {
            this.rows = sheet.openStream().iterator();
        } catch (IOException | RuntimeException broken) {
            throw XlsxWorkbook.damaged(broken);
        }
        this.decimal = decimal;
    }

    @Override
    public @Nullable Row next() {
        try {
            return rows.hasNext() ? convert(rows.next()) : null;
        } catch (RuntimeException broken) {
            throw XlsxWorkbook.damaged(broken);
        }
    }

    private Row convert(org.dhatim.fastexcel.reader.Row row) {
        String[] cells = new String[Math.min(row.getCellCount(), MAX_COLUMNS)];
        for (int at = 0; at < cells.length; at++) {
            cells[at] = row.getOptionalCell(at).map(this::text).orElse("");
        }
        return new Row(row.getRowNum(), cells);
    }

    private String text(Cell cell) {
        if (!(cell.getValue() instanceof BigDecimal number) || Math.abs(number.scale()) > MAX_SCALE) {
            return cell.getText().strip();
        }
        String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
        if (dateFormats.computeIfAbsent(format, SheetRows::showsDate)) {
            LocalDateTime time = cell.asDate();
            if (number.doubleValue() < 1) {
                return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
            }
            boolean wholeDay = number.doubleValue() == Math.rint(number.doubleValue());
            return (wholeDay ? DateTimeFormatter.ISO_LOCAL_DATE : DateTimeFormatter.ISO_LOCAL_DATE_TIME).format(time);
        }
        String digits = number.stripTrailingZeros().toPlainString();
        if (format.matches("00+") && WeightParser.isShortWhole(digits)) {
            // The sheet shows 007, and that is the id.
            return "0".repeat(Math.max(0, format.length() - digits.length())) + digits;
        }
        return digits.replace('.', decimal);
    }

    /** Whether a number format has a code for a year, month, day, hour or second outside its literal parts. */
    private static boolean showsDate(String format) {
        return format.replaceAll("\"[^\"]*\"|\\[[^\\]]*\\]|[\\\\_*].", "").matches("(?i).*[ymdhs].*");
    }
}
