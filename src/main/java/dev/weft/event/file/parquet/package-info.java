/** Parquet files, decoded by Apache Parquet's own value readers. Start at {@link dev.weft.event.file.parquet.ParquetRows}. */
@NullMarked
package dev.weft.event.file.parquet;

import org.jspecify.annotations.NullMarked;
