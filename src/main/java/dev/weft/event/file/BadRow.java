package dev.weft.event.file;

/**
 * A row that is not a valid event.
 *
 * @param row its place among the data rows, from 1: in a JSON array, the element
 * @param line the line on which it starts, from 1: in a workbook, the sheet's row
 * @param field the field at fault, or {@code event} for the row as a whole
 */
public record BadRow(long row, long line, String field, String reason) {
    @Override
    public String toString() {
        return "line " + line + ": " + reason;
    }
}
