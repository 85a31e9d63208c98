package dev.weft.state;

import dev.weft.event.Op;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A stored cell: its last few events one by one, and those before them folded together. A block and a dismissal are
 * cells too, set and removed under the same rule. Immutable.
 *
 * <p>A total would do, were it not for erasure, which can arrive after events that are dated later. Keeping the recent
 * ones apart lets it take only its share.
 *
 * <pre>
 * format   byte
 * folded   only after more than {@value #DEPTH} events: byte 8 if live or 9 if removed, double weight, long first,
 *          long last, long replaced, long time of the oldest event
 * events   each a byte for the op (plus 4 if a weight follows), long time, and double weight unless it is 1
 * </pre>
 *
 * A cell of one plain event takes 10 bytes. An instance works on these bytes, since every event and query pays for it.
 */
public final class CellHistory {
    /** How many events of one cell may overtake an erasure before their weights can no longer be told from older ones. */
    static final int DEPTH = 16;

    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final long NO_TIME = Long.MAX_VALUE;
    private static final byte FORMAT = 1;
    private static final Op[] OPS_BY_TAG = {Op.ADD, Op.SET, Op.REMOVE};
    private static final int OP_BITS = 0b11;
    private static final int WEIGHTED = 0b100;
    private static final byte FOLDED_LIVE = 8;
    private static final byte FOLDED_REMOVED = 9;
    private static final int FOLDED_END = 2 + 5 * Long.BYTES;

    public static final CellHistory EMPTY = new CellHistory(new byte[] {FORMAT}, Cell.ABSENT, NO_TIME, 0);

    private final byte[] stored;
    private final Cell cell;
    private final long oldest;

    /** The events that are kept one by one. */
    private final int recent;

    private CellHistory(byte[] stored, Cell cell, long oldest, int recent) {
        this.stored = stored;
        this.cell = cell;
        this.oldest = oldest;
        this.recent = recent;
    }

    /** Reads the stored form, which the caller must not change afterwards. */
    public static CellHistory of(byte @Nullable [] stored) {
        if (stored == null) {
            return EMPTY;
        }
        requireFormat(stored[0], FORMAT);
        Cell cell = foldedCell(stored);
        long oldest = foldedFrom(stored);
        int recent = 0;
        for (int at = firstEvent(stored); at < stored.length; at = nextEvent(stored, at)) {
            cell = applyEvent(cell, stored, at);
            oldest = Math.min(oldest, timeAt(stored, at));
            recent++;
        }
        return new CellHistory(stored, cell, oldest, recent);
    }

    /** The history of a cell whose events are known only by what they came to. */
    public static CellHistory folded(Cell cell) {
        return folded(cell, cell.live() ? cell.first() : cell.last());
    }

    /** What all of the events come to. */
    public Cell cell() {
        return cell;
    }

    /** The history after one more event, or this same instance if the event came too late to count. */
    @SuppressWarnings("ReferenceEquality") // An event that changes nothing still counts: an erasure may leave only it.
    public CellHistory with(Op op, double weight, long time) {
        Cell next = cell.apply(op, weight, time);
        if (next == cell) {
            return this;
        }
        byte[] kept = recent < DEPTH ? stored : withOldestFolded();
        boolean weighted = weight != 1;
        byte[] longer = Arrays.copyOf(kept, kept.length + 1 + (weighted ? 2 : 1) * Long.BYTES);
        longer[kept.length] = (byte) ((op == Op.ADD ? 0 : op == Op.SET ? 1 : 2) | (weighted ? WEIGHTED : 0));
        LONG.set(longer, kept.length + 1, time);
        if (weighted) {
            LONG.set(longer, kept.length + 1 + Long.BYTES, Double.doubleToRawLongBits(weight));
        }
        return new CellHistory(longer, next, Math.min(oldest, time), Math.min(recent + 1, DEPTH));
    }

    /** Whether any event that counted is dated {@code time} or earlier. */
    public boolean reachesBackTo(long time) {
        return oldest <= time;
    }

    /** The history of only the events dated after {@code time}, which is this same instance if that is all of them. */
    public CellHistory after(long time) {
        if (!reachesBackTo(time)) {
            return this;
        }
        CellHistory kept = foldedAfter(time);
        for (int at = firstEvent(stored); at < stored.length; at = nextEvent(stored, at)) {
            if (timeAt(stored, at) > time) {
                kept = kept.with(OPS_BY_TAG[stored[at] & OP_BITS], weightAt(stored, at), timeAt(stored, at));
            }
        }
        return kept;
    }

    /** Whether it is of one event, and so says no more than its {@link #cell}. */
    public boolean isOneEvent() {
        return recent == 1 && firstEvent(stored) == 1;
    }

    /** The stored form, which for an empty history is a deletion. The caller must not change it. */
    public byte @Nullable [] bytes() {
        return oldest == NO_TIME ? null : stored;
    }

    static void requireFormat(byte found, byte known) {
        if (found != known) {
            throw new IllegalStateException("the store holds an entry of format " + found
                    + ", and this release of Weft reads format " + known + ": upgrade Weft");
        }
    }

    private byte[] withOldestFolded() {
        int at = firstEvent(stored);
        int rest = nextEvent(stored, at);
        Cell folded = applyEvent(foldedCell(stored), stored, at);
        return header(folded, Math.min(foldedFrom(stored), timeAt(stored, at)), stored.length - rest)
                .put(stored, rest, stored.length - rest)
                .array();
    }

    /** What is certain of the folded events after {@code time}. */
    private CellHistory foldedAfter(long time) {
        Cell folded = foldedCell(stored);
        if (folded.last() <= time) {
            return EMPTY;
        }
        if (foldedFrom(stored) > time) {
            return folded(folded, foldedFrom(stored));
        }
        if (folded.replaced() > time) {
            long first = folded.live() && folded.first() <= time ? folded.replaced() : folded.first();
            return folded(new Cell(folded.live(), folded.weight(), first, folded.last(), folded.replaced()), time + 1);
        }
        // The newest was an add, so the link stands. Its weight is mixed with the erased ones and must go with them.
        return EMPTY.with(Op.ADD, 1, folded.last());
    }

    private static CellHistory folded(Cell cell, long from) {
        return new CellHistory(header(cell, from, 0).array(), cell, from, 0);
    }

    private static ByteBuffer header(Cell folded, long from, int room) {
        return ByteBuffer.allocate(FOLDED_END + room)
                .put(FORMAT)
                .put(folded.live() ? FOLDED_LIVE : FOLDED_REMOVED)
                .putDouble(folded.weight())
                .putLong(folded.first())
                .putLong(folded.last())
                .putLong(folded.replaced())
                .putLong(from);
    }

    private static Cell foldedCell(byte[] stored) {
        if (firstEvent(stored) == 1) {
            return Cell.ABSENT;
        }
        ByteBuffer in = ByteBuffer.wrap(stored).position(1);
        return new Cell(in.get() == FOLDED_LIVE, in.getDouble(), in.getLong(), in.getLong(), in.getLong());
    }

    private static long foldedFrom(byte[] stored) {
        return firstEvent(stored) == 1 ? NO_TIME : (long) LONG.get(stored, FOLDED_END - Long.BYTES);
    }

    private static int firstEvent(byte[] stored) {
        return stored.length > 1 && stored[1] >= FOLDED_LIVE ? FOLDED_END : 1;
    }

    private static int nextEvent(byte[] stored, int at) {
        return at + 1 + ((stored[at] & WEIGHTED) == 0 ? 1 : 2) * Long.BYTES;
    }

    private static Cell applyEvent(Cell cell, byte[] stored, int at) {
        return cell.apply(OPS_BY_TAG[stored[at] & OP_BITS], weightAt(stored, at), timeAt(stored, at));
    }

    private static long timeAt(byte[] stored, int at) {
        return (long) LONG.get(stored, at + 1);
    }

    private static double weightAt(byte[] stored, int at) {
        return (stored[at] & WEIGHTED) == 0 ? 1 : Double.longBitsToDouble((long) LONG.get(stored, at + 1 + Long.BYTES));
    }
}
