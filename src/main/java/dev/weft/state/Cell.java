package dev.weft.state;

import dev.weft.event.Op;

/**
 * What is known of one (source, target, relation), and the one rule by which events change it, in whatever order they
 * arrive. A removed cell is kept as a tombstone, so that an older event arriving later cannot bring it back.
 *
 * @param live false before the first event and after a {@code remove}
 * @param weight the total; 0 unless live
 * @param first the time of the oldest event since the cell last came to life; {@link #NEVER} unless live
 * @param last the time of the newest event, which for a tombstone is the {@code remove}
 * @param replaced the time of the last {@code set} or {@code remove}, or {@link #NEVER}
 */
public record Cell(boolean live, double weight, long first, long last, long replaced) {
    /** Before every time that an event can have. */
    public static final long NEVER = Long.MIN_VALUE;

    /** A cell that no event has touched. */
    public static final Cell ABSENT = new Cell(false, 0, NEVER, NEVER, NEVER);

    /**
     * The cell after one more event, or this same instance if the event came too late to count. On equal times the
     * later arrival wins.
     *
     * @param op {@code add}, {@code set} or {@code remove}
     */
    public Cell apply(Op op, double amount, long time) {
        if (time < (op == Op.ADD ? replaced : last)) {
            return this;
        }
        long since = live ? Math.min(first, time) : time;
        return switch (op) {
            case ADD -> new Cell(true, finite(weight + amount), since, Math.max(last, time), replaced);
            case SET -> new Cell(true, amount, since, time, time);
            case REMOVE -> new Cell(false, 0, NEVER, time, time);
            default -> throw new IllegalArgumentException(op.label() + " does not change a cell");
        };
    }

    /** Whether this is the tombstone of a {@code remove}, which happened at {@link #last()}. */
    public boolean removed() {
        return !live && last != NEVER;
    }

    private static double finite(double total) {
        return Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, total));
    }
}
