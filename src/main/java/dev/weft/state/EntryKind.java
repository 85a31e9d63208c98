package dev.weft.state;

/** What can be stored about a pair of users. Each is a {@link CellHistory}, which is live while the entry holds. */
public enum EntryKind {
    /** A link in one relation. */
    CELL,
    /** Covers all relations, as does a dismissal: the relation of either is empty. */
    BLOCK,
    DISMISS
}
