package dev.weft.event.file;

import java.util.List;

/** What a file is a list of. */
enum Shape {
    EVENTS(List.of(Column.SOURCE, Column.TARGET, Column.RELATION, Column.WEIGHT, Column.TIMESTAMP)),
    PAIRS(List.of(Column.SOURCE, Column.TARGET, Column.RELATION)),
    USERS(List.of(Column.SOURCE, Column.RELATION));

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    private final List<Column> usual;

    Shape(List<Column> usual) {
        this.usual = usual;
    }

    /** The columns in their usual order. */
    List<Column> usual() {
        return usual;
    }

    List<Column> required() {
        return usual.subList(0, this == USERS ? 1 : 2);
    }
}
