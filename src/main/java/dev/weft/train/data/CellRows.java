package dev.weft.train.data;

import dev.weft.state.Cell;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;

/**
 * Cells by number, in the order of their first arrival, with a hash index. Rows are never taken out: a deleted cell
 * keeps its row until the table is rebuilt. About 50 bytes a cell. Not safe for many threads.
 */
final class CellRows {
    private static final int FIRST_CAPACITY = 256;
    private static final int MAX_ROWS = 1 << 29;

    int size;
    int live;
    int[] source = new int[FIRST_CAPACITY];
    int[] target = new int[FIRST_CAPACITY];
    char[] relation = new char[FIRST_CAPACITY];
    double[] weight = new double[FIRST_CAPACITY];
    /** {@link Cell#NEVER} unless the cell is live. */
    long[] first = new long[FIRST_CAPACITY];

    long[] last = new long[FIRST_CAPACITY];

    /** Open addressing, at most half full: a row plus one, or 0 where free. */
    private int[] index = new int[2 * FIRST_CAPACITY];

    /** The cell's row, or a negative number if it has none. */
    int find(int from, int to, int in) {
        return index[place(from, to, in)] - 1;
    }

    /** The cell's row, which is added, not live, if there is none. */
    int findOrAdd(int from, int to, int in) {
        int place = place(from, to, in);
        if (index[place] != 0) {
            return index[place] - 1;
        }
        if (size == source.length) {
            grow();
        }
        int row = size++;
        source[row] = from;
        target[row] = to;
        relation[row] = (char) in;
        first[row] = Cell.NEVER;
        set(row, Cell.ABSENT);
        index[place] = row + 1;
        if (size > index.length / 2) {
            reindex();
        }
        return row;
    }

    void set(int row, Cell cell) {
        live -= isLive(row) ? 1 : 0;
        weight[row] = cell.weight();
        first[row] = cell.live() ? cell.first() : Cell.NEVER;
        live += isLive(row) ? 1 : 0;
        last[row] = cell.last();
    }

    Cell get(int row, long replaced) {
        return new Cell(isLive(row), weight[row], first[row], last[row], replaced);
    }

    boolean isLive(int row) {
        return first[row] != Cell.NEVER;
    }

    private int place(int from, int to, int in) {
        int place = home(from, to, in);
        for (int row = index[place] - 1; row >= 0; row = index[place] - 1) {
            if (source[row] == from && target[row] == to && relation[row] == in) {
                break;
            }
            place = (place + 1) & (index.length - 1);
        }
        return place;
    }

    private int home(int from, int to, int in) {
        return (int) HashCommon.murmurHash3(HashCommon.mix((long) from << 32 | to) + in) & (index.length - 1);
    }

    private void reindex() {
        index = new int[2 * index.length];
        for (int row = 0; row < size; row++) {
            int place = home(source[row], target[row], relation[row]);
            while (index[place] != 0) {
                place = (place + 1) & (index.length - 1);
            }
            index[place] = row + 1;
        }
    }

    private void grow() {
        if (size == MAX_ROWS) {
            throw new IllegalStateException(
                    "one trainer holds at most " + MAX_ROWS + " cells: set an age limit, or send fewer relations");
        }
        int capacity = Math.min(MAX_ROWS, size + size / 2);
        source = Arrays.copyOf(source, capacity);
        target = Arrays.copyOf(target, capacity);
        relation = Arrays.copyOf(relation, capacity);
        weight = Arrays.copyOf(weight, capacity);
        first = Arrays.copyOf(first, capacity);
        last = Arrays.copyOf(last, capacity);
    }
}
