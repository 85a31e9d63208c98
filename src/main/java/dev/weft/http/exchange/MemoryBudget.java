package dev.weft.http.exchange;

import dev.weft.http.api.HttpProblem;
import dev.weft.http.api.HttpSettings;

/**
 * The heap that requests under way may hold together: their bodies, what is parsed from those, and batches' replies.
 *
 * <p>A request may grow only if it leaves room in proportion to its own size. So however many large ones there are, a
 * smaller one still fits, and bodies that wait cannot take the room that is needed to parse them. Any thread may call.
 */
public final class MemoryBudget {
    private static final int HEAP_SHARES = 3;

    /** An arriving body leaves this many times its size free, up to half of the budget. */
    private static final int ROOM_PER_BODY_BYTE = 8;

    /** Any other growth leaves the request's size free, up to one part in this many. */
    private static final int RESERVE_PARTS = 16;

    private final long capacity;
    private long used;

    public MemoryBudget(HttpSettings.Limits limits) {
        capacity = limits.requestMemoryBytes().orElse(Runtime.getRuntime().maxMemory() / HEAP_SHARES);
    }

    long capacity() {
        return capacity;
    }

    synchronized long used() {
        return used;
    }

    /** A share for one request, empty at first. */
    public Lease lease() {
        return new Lease();
    }

    /** What one request holds. Growth is refused with 429, or with 413 if it could not fit on an idle node either. */
    public final class Lease {
        private long held;
        private boolean released;

        private Lease() {}

        /** Counts part of a body that is arriving. */
        public void takeForBody(long bytes) {
            take(bytes, ROOM_PER_BODY_BYTE, capacity / 2);
        }

        /** Counts what the work on a request builds. */
        public void take(long bytes) {
            take(bytes, 1, capacity / RESERVE_PARTS);
        }

        private void take(long bytes, int roomPerByte, long mostRoom) {
            synchronized (MemoryBudget.this) {
                if (released) {
                    return;
                }
                long available = capacity - Math.min(roomPerByte * (held + bytes), mostRoom);
                if (held + bytes > available) {
                    throw new HttpProblem(
                            413,
                            "this request needs more memory than the node has for it"
                                    + " (limits.request-memory): split it, or give the node a larger heap");
                }
                if (used + bytes > available) {
                    throw new HttpProblem(429, "too many large requests are under way: slow down and try again");
                }
                held += bytes;
                used += bytes;
            }
        }

        void giveBack(long bytes) {
            synchronized (MemoryBudget.this) {
                long returned = Math.min(bytes, held);
                held -= returned;
                used -= returned;
            }
        }

        /** Gives everything back. Work that outlives its request is no longer counted. */
        public void release() {
            synchronized (MemoryBudget.this) {
                giveBack(held);
                released = true;
            }
        }
    }
}
