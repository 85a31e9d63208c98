package dev.weft.train.data;

import dev.weft.event.Op;
import dev.weft.state.Cell;
import dev.weft.state.CellHistory;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Cells by number, in the order of their first arrival, with a hash index. Rows are never taken out: a deleted cell
 * keeps its row until the table is rebuilt. Many threads may read it while none writes.
 *
 * <p>A row is four longs: source and target; the last time (48 bits) and the relation (16); the first time and the
 * row's state; the weight. Rows lie in small pages, so growth copies none of them, and the index adds 5 to 7.5 bytes to
 * each. A cell of one event needs no more than that. One of several may have its history kept beside it.
 */
final class CellRows {
    static final int MAX_ROWS = 1_700_000_000;

    private static final int PAGE_BITS = 10;
    private static final int PAGE_ROWS = 1 << PAGE_BITS;
    private static final int WORDS = 4;
    private static final int LAST = 1;
    private static final int FIRST = 2;
    private static final int WEIGHT = 3;
    private static final int TIME_SHIFT = Character.SIZE;
    private static final int MAX_SLOTS = Integer.MAX_VALUE - 8;
    private static final double MAX_LOAD = 0.8;

    // A row's state is 0 where there is no cell.
    private static final int LIVE = 1;
    private static final int REMOVED = 2;
    private static final int WAS_SET = 4;
    private static final int SEVERAL_EVENTS = 8;

    private final long seed = ThreadLocalRandom.current().nextLong();
    private final Int2ObjectMap<byte[]> histories = new Int2ObjectOpenHashMap<>();
    private long[][] pages = new long[1][];
    private int size;
    private int live;
    private int absent;

    /** Open addressing: 0 where free, or a row plus one, with bits of its hash in those that the row does not need. */
    private int[] slots = {};

    private int rowMask;

    @SuppressWarnings("unused") // A read whose value went nowhere would be compiled away.
    private int prefetched;

    CellRows() {
        reindex(64);
    }

    int size() {
        return size;
    }

    int live() {
        return live;
    }

    /** Counts the rows that hold neither a cell nor a tombstone. */
    int absent() {
        return absent;
    }

    /** The cell's row, or a negative number if it has none. */
    int find(int source, int target, int relation) {
        long pair = pair(source, target);
        return (slots[slotOf(pair, relation, hash(pair, relation))] & rowMask) - 1;
    }

    /** The cell's row, which is added, empty, if there is none. */
    int findOrAdd(int source, int target, int relation) {
        long pair = pair(source, target);
        long hash = hash(pair, relation);
        int at = slotOf(pair, relation, hash);
        if (slots[at] != 0) {
            return (slots[at] & rowMask) - 1;
        }
        int row = append(pair, relation);
        slots[at] = slot(hash, row);
        if (size > MAX_LOAD * slots.length) {
            reindex((int) Math.min(MAX_SLOTS, slots.length * 3L / 2));
        }
        return row;
    }

    /** Brings the index of these cells into the cache, as {@link IdNumbering#prefetch} does for names. */
    void prefetch(int[] sources, int[] targets, int[] relations) {
        long[] hashes = new long[sources.length];
        Arrays.setAll(hashes, at -> hash(pair(sources[at], targets[at]), relations[at]));
        prefetch(hashes, hashes.length);
    }

    /** Replaces a row's cell. Unless {@code keepEvents}, several events are kept only as what they came to. */
    void set(int row, CellHistory history, boolean keepEvents) {
        Cell cell = history.cell();
        byte[] events = history.bytes();
        boolean several = events != null && !history.isOneEvent();
        int before = state(row);
        int after = (cell.live() ? LIVE : 0)
                | (cell.removed() ? REMOVED : 0)
                | (cell.replaced() == Cell.NEVER ? 0 : WAS_SET)
                | (several ? SEVERAL_EVENTS : 0);
        if (events != null && several && keepEvents) {
            histories.put(row, events);
        } else if ((before & SEVERAL_EVENTS) != 0) {
            histories.remove(row);
        }
        live += (after & LIVE) - (before & LIVE);
        absent += (after == 0 ? 1 : 0) - (before == 0 ? 1 : 0);
        long[] page = pages[row >>> PAGE_BITS];
        page[start(row) + LAST] = cell.last() << TIME_SHIFT | relation(row);
        page[start(row) + FIRST] = cell.first() << TIME_SHIFT | after;
        page[start(row) + WEIGHT] = Double.doubleToRawLongBits(cell.weight());
    }

    CellHistory history(int row) {
        int state = state(row);
        if (state == 0) {
            return CellHistory.EMPTY;
        }
        if ((state & SEVERAL_EVENTS) != 0 && histories.containsKey(row)) {
            return CellHistory.of(histories.get(row));
        }
        if ((state & SEVERAL_EVENTS) != 0 && isLive(row)) {
            return CellHistory.folded(new Cell(true, weight(row), first(row), last(row), Cell.NEVER));
        }
        return isLive(row)
                ? CellHistory.EMPTY.with((state & WAS_SET) == 0 ? Op.ADD : Op.SET, weight(row), last(row))
                : CellHistory.EMPTY.with(Op.REMOVE, 1, last(row));
    }

    boolean isLive(int row) {
        return (state(row) & LIVE) != 0;
    }

    boolean isRemoved(int row) {
        return (state(row) & REMOVED) != 0;
    }

    int source(int row) {
        return (int) (word(row, 0) >>> Integer.SIZE);
    }

    int target(int row) {
        return (int) word(row, 0);
    }

    int relation(int row) {
        return (char) word(row, LAST);
    }

    /** Only for a live row. */
    long first(int row) {
        return word(row, FIRST) >> TIME_SHIFT;
    }

    long last(int row) {
        return word(row, LAST) >> TIME_SHIFT;
    }

    double weight(int row) {
        return Double.longBitsToDouble(word(row, WEIGHT));
    }

    private int state(int row) {
        return (char) word(row, FIRST);
    }

    private long word(int row, int word) {
        return pages[row >>> PAGE_BITS][start(row) + word];
    }

    private static int start(int row) {
        return (row & (PAGE_ROWS - 1)) * WORDS;
    }

    private static long pair(int source, int target) {
        return (long) source << Integer.SIZE | Integer.toUnsignedLong(target);
    }

    private int append(long pair, int relation) {
        if (size == MAX_ROWS) {
            throw new IllegalStateException(
                    "one trainer holds at most " + MAX_ROWS + " cells: set an age limit, or send fewer relations");
        }
        int page = size >>> PAGE_BITS;
        if (start(size) == 0) {
            pages = page < pages.length ? pages : Arrays.copyOf(pages, 2 * page);
            pages[page] = new long[PAGE_ROWS * WORDS];
        }
        pages[page][start(size)] = pair;
        pages[page][start(size) + LAST] = relation;
        absent++;
        return size++;
    }

    private int slotOf(long pair, int relation, long hash) {
        int at = home(hash);
        for (int slot = slots[at]; slot != 0; slot = slots[at]) {
            int row = (slot & rowMask) - 1;
            if (slot == slot(hash, row) && word(row, 0) == pair && relation(row) == relation) {
                break;
            }
            at = at + 1 == slots.length ? 0 : at + 1;
        }
        return at;
    }

    private long hash(long pair, int relation) {
        return HashCommon.murmurHash3(HashCommon.mix(pair ^ seed) + relation);
    }

    private int home(long hash) {
        return (int) (((hash >>> Integer.SIZE) * slots.length) >>> Integer.SIZE);
    }

    private int slot(long hash, int row) {
        return ((int) hash & ~rowMask) | (row + 1);
    }

    /** The rows hold their own keys, so the old index is let go before the new one is made. */
    private void reindex(int length) {
        slots = new int[0];
        slots = new int[length];
        rowMask = -1 >>> Integer.numberOfLeadingZeros(length);
        long[] hashes = new long[PAGE_ROWS];
        for (int first = 0; first < size; first += PAGE_ROWS) {
            int count = Math.min(PAGE_ROWS, size - first);
            for (int at = 0; at < count; at++) {
                hashes[at] = hash(word(first + at, 0), relation(first + at));
            }
            prefetch(hashes, count);
            for (int at = 0; at < count; at++) {
                int free = home(hashes[at]);
                while (slots[free] != 0) {
                    free = free + 1 == length ? 0 : free + 1;
                }
                slots[free] = slot(hashes[at], first + at);
            }
        }
    }

    /** Reads each hash's slot, and the next line of the cache, into which a search often runs. */
    private void prefetch(long[] hashes, int count) {
        int sum = 0;
        for (int at = 0; at < count; at++) {
            int home = home(hashes[at]);
            sum += slots[home] + slots[Math.min(home, slots.length - 9) + 8];
        }
        prefetched = sum;
    }
}
