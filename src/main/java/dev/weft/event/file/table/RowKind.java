package dev.weft.event.file.table;

import java.util.List;

/** What a file is a list of. */
public enum RowKind {
    EVENTS(List.of(ColumnRole.SOURCE, ColumnRole.TARGET, ColumnRole.RELATION, ColumnRole.WEIGHT, ColumnRole.TIMESTAMP)),
    PAIRS(List.of(ColumnRole.SOURCE, ColumnRole.TARGET, ColumnRole.RELATION)),
    USERS(List.of(ColumnRole.SOURCE, ColumnRole.RELATION));

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    private final List<ColumnRole> usual;

    RowKind(List<ColumnRole> usual) {
        this.usual = usual;
    }

    /** The columns in their usual order. */
    public List<ColumnRole> usual() {
        return usual;
    }

    public List<ColumnRole> required() {
        return usual.subList(0, this == USERS ? 1 : 2);
    }
}
