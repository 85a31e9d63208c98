/** Spreadsheets. Start at {@link dev.weft.event.file.sheet.XlsxWorkbook}. */
@NullMarked
package dev.weft.event.file.sheet;

import org.jspecify.annotations.NullMarked;
