package dev.weft.state;

import dev.weft.event.Op;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stored cell: its last few events one by one, and those before them folded together. A block and a dismissal are
 * cells too, set and removed under the same rule.
 *
 * <p>A total would do, were it not for erasure. News of a target's erasure takes a moment to reach the source's
 * partition, and later events can overtake it. Keeping the recent ones apart lets the erasure take only its share.
 *
 * <p>The stored form is a format byte, then the settled cell if there is one, then a tag, a time and, unless it is 1, a
 * weight for each recent event. A cell of one plain event takes 10 bytes.
 *
 * @param settledFrom the time of the oldest event in {@code settled}, or {@link #NO_TIME}
 * @param cell what all of the events come to
 */
public record CellHistory(Cell settled, long settledFrom, List<Step> recent, Cell cell) {
    /** How many events of one cell may overtake an erasure before their weights can no longer be told from older ones. */
    static final int DEPTH = 16;

    private static final long NO_TIME = Long.MAX_VALUE;

    public static final CellHistory EMPTY = new CellHistory(Cell.ABSENT, NO_TIME, List.of(), Cell.ABSENT);

    private static final byte FORMAT = 1;
    private static final List<Op> OPS_BY_TAG = List.of(Op.ADD, Op.SET, Op.REMOVE);
    private static final int OP_BITS = 0b11;
    private static final int WEIGHTED = 0b100;
    private static final byte SETTLED_LIVE = 8;
    private static final byte SETTLED_REMOVED = 9;
    private static final int SETTLED_BYTES = 1 + 5 * Long.BYTES;
    private static final int STEP_BYTES = 1 + 2 * Long.BYTES;

    /** One event that counted. */
    public record Step(Op op, double weight, long time) {
        Cell appliedTo(Cell cell) {
            return cell.apply(op, weight, time);
        }
    }

    /** The history after one more event, or this same instance if the event came too late to count. */
    @SuppressWarnings("ReferenceEquality")
    public // An event that changes nothing still counts: an erasure may leave only it.
    CellHistory with(Step step) {
        Cell next = step.appliedTo(cell);
        if (next == cell) {
            return this;
        }
        List<Step> steps = new ArrayList<>(recent.size() + 1);
        steps.addAll(recent);
        steps.add(step);
        if (steps.size() <= DEPTH) {
            return new CellHistory(settled, settledFrom, steps, next);
        }
        Step oldest = steps.remove(0);
        return new CellHistory(oldest.appliedTo(settled), Math.min(settledFrom, oldest.time), steps, next);
    }

    /** Whether any event that counted is dated {@code time} or earlier. */
    public boolean reachesBackTo(long time) {
        return settledFrom <= time || recent.stream().anyMatch(step -> step.time <= time);
    }

    /** The history of only the events dated after {@code time}. */
    public CellHistory after(long time) {
        CellHistory kept = settledFrom > time ? fold(settled, settledFrom, List.of()) : settledAfter(time);
        for (Step step : recent) {
            kept = step.time > time ? kept.with(step) : kept;
        }
        return kept;
    }

    public boolean isEmpty() {
        return recent.isEmpty() && settledFrom == NO_TIME;
    }

    public static CellHistory of(byte @Nullable [] stored) {
        if (stored == null) {
            return EMPTY;
        }
        ByteBuffer in = ByteBuffer.wrap(stored);
        requireFormat(in.get(), FORMAT);
        Cell settled = Cell.ABSENT;
        long settledFrom = NO_TIME;
        if (stored[1] >= SETTLED_LIVE) {
            settled = new Cell(in.get() == SETTLED_LIVE, in.getDouble(), in.getLong(), in.getLong(), in.getLong());
            settledFrom = in.getLong();
        }
        List<Step> recent = new ArrayList<>(in.remaining() / Long.BYTES);
        while (in.hasRemaining()) {
            int tag = in.get();
            long time = in.getLong();
            recent.add(new Step(OPS_BY_TAG.get(tag & OP_BITS), (tag & WEIGHTED) == 0 ? 1 : in.getDouble(), time));
        }
        return fold(settled, settledFrom, recent);
    }

    /** The stored form, which for an empty history is a deletion. */
    public byte @Nullable [] bytes() {
        if (isEmpty()) {
            return null;
        }
        ByteBuffer out = ByteBuffer.allocate(1 + SETTLED_BYTES + recent.size() * STEP_BYTES)
                .put(FORMAT);
        if (settledFrom != NO_TIME) {
            out.put(settled.live() ? SETTLED_LIVE : SETTLED_REMOVED).putDouble(settled.weight());
            out.putLong(settled.first())
                    .putLong(settled.last())
                    .putLong(settled.replaced())
                    .putLong(settledFrom);
        }
        for (Step step : recent) {
            boolean weighted = step.weight != 1;
            out.put((byte) (OPS_BY_TAG.indexOf(step.op) | (weighted ? WEIGHTED : 0)))
                    .putLong(step.time);
            if (weighted) {
                out.putDouble(step.weight);
            }
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    static void requireFormat(byte found, byte known) {
        if (found != known) {
            throw new IllegalStateException("the store holds an entry of format " + found
                    + ", and this release of Weft reads format " + known + ": upgrade Weft");
        }
    }

    /** What is certain of the settled events after {@code time}, when some of them are older. */
    private CellHistory settledAfter(long time) {
        if (settled.replaced() > time) {
            long first = settled.live() && settled.first() <= time ? settled.replaced() : settled.first();
            Cell since = new Cell(settled.live(), settled.weight(), first, settled.last(), settled.replaced());
            return fold(since, time + 1, List.of());
        }
        // The newest was an add, so the link stands. Its weight is mixed with the erased ones and must go with them.
        return settled.last() > time ? EMPTY.with(new Step(Op.ADD, 1, settled.last())) : EMPTY;
    }

    private static CellHistory fold(Cell settled, long settledFrom, List<Step> recent) {
        Cell cell = settled;
        for (Step step : recent) {
            cell = step.appliedTo(cell);
        }
        return new CellHistory(settled, settledFrom, recent, cell);
    }
}
