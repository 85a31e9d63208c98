package dev.weft.state;

/** Told of what the rules have made of the events elsewhere. Each call gives a whole state, never a difference. */
public interface StateListener {
    /**
     * An entry has changed. It no longer holds unless its history's cell is live.
     *
     * @param relation empty unless the entry is a cell
     */
    void onEntry(EntryKind kind, String source, String target, String relation, CellHistory history);

    /** A user was hidden, shown again or erased. The entries that an erasure ends are told of one by one, later. */
    default void onStatus(String user, UserStatus status) {}
}
