package dev.weft.event.file.table;

/** A file's rows as its format gives them, before anything is known of their columns. */
public record Table(RowSource rows, TableFormat format) {}
