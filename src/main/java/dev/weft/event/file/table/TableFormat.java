package dev.weft.event.file.table;

/** What a format's rows promise. */
public enum TableFormat {
    /** A short row is a broken one. */
    TEXT,
    /** Text as it is saved where decimals follow a comma. */
    SEMICOLONS,
    /** Text in which no cell can be empty, so one that is missing shifts the rest. */
    SPACES,
    /** Text whose first row is known to be its header. */
    HEADED_TEXT,
    /** A row ends at its last value. */
    SHEET,
    /** The first row names the columns, nothing is a comment, and an id is exactly what its cell says. */
    TYPED,
    /** Like {@link #TYPED}, but there is no header: the cells are in the order of {@link ColumnRole#FIELDS}. */
    RECORDS,
    /** Like {@link #RECORDS}, and a number is a time only as the event defines it. */
    EVENTS;

    public boolean isText() {
        return this == TEXT || this == SEMICOLONS || this == SPACES || this == HEADED_TEXT;
    }

    /** Whether the format tells text from numbers, and data from remarks. */
    public boolean isTyped() {
        return this == TYPED || hasFixedColumns();
    }

    public boolean hasFixedColumns() {
        return this == RECORDS || this == EVENTS;
    }

    boolean startsWithHeader() {
        return this == HEADED_TEXT || this == TYPED;
    }
}
