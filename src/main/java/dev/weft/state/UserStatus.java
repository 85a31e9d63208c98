package dev.weft.state;

import dev.weft.event.Op;
import java.nio.ByteBuffer;

/**
 * Whether a user is hidden, and when they were erased. Their home partition decides, and tells all the others.
 *
 * @param changedAt the time of the last {@code hide} or {@code unhide}, or {@link Cell#NEVER}
 * @param erasedAt the time of the latest {@code erase}, or {@link Cell#NEVER}
 */
public record UserStatus(boolean hidden, long changedAt, long erasedAt) {
    public static final UserStatus GOOD = new UserStatus(false, Cell.NEVER, Cell.NEVER);

    private static final byte FORMAT = 1;

    /** After a {@code hide}, an {@code unhide} or an {@code erase}, in whatever order they arrive. */
    UserStatus with(Op op, long time) {
        if (op == Op.ERASE) {
            return changedAt > time ? new UserStatus(hidden, changedAt, time) : new UserStatus(false, Cell.NEVER, time);
        }
        return time < changedAt ? this : new UserStatus(op == Op.HIDE, time, erasedAt);
    }

    /**
     * The latest time at which an erasure voids an event between two users, or {@link Cell#NEVER}. On equal times a
     * user's own later event wins. Someone else's comes by another partition, in no order, and loses.
     */
    public static long erasedThrough(UserStatus source, UserStatus target) {
        return Math.max(source.erasedAt == Cell.NEVER ? Cell.NEVER : source.erasedAt - 1, target.erasedAt);
    }

    /** The part that ranking asks for. */
    public LiveState.Standing standing() {
        return hidden || erasedAt != Cell.NEVER ? new LiveState.Standing(hidden, erasedAt) : LiveState.Standing.GOOD;
    }

    public static UserStatus of(byte[] stored) {
        ByteBuffer in = ByteBuffer.wrap(stored);
        CellHistory.requireFormat(in.get(), FORMAT);
        return new UserStatus(in.get() != 0, in.getLong(), in.getLong());
    }

    public byte[] bytes() {
        return ByteBuffer.allocate(2 + 2 * Long.BYTES)
                .put(FORMAT)
                .put((byte) (hidden ? 1 : 0))
                .putLong(changedAt)
                .putLong(erasedAt)
                .array();
    }
}
