package dev.weft.train.solver;

import dev.weft.model.array.Chunks;
import dev.weft.model.graph.TieTable;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * One relation's ties, in rows for the users who have any. A tie stands in both its users' rows, so one layout serves
 * the matrix and its transpose: an array of values by tie is T, and {@link #transpose} makes it Tᵀ. Immutable; 8 bytes
 * a tie.
 */
public final class RelationCells {
    /** A block's rows of a factor stay in a core's own cache. */
    private static final int BLOCK_ROWS = 256;

    private static final int BLOCK_TIES = 16_384;

    private final int[] users;

    /** Where each row's ties start within its user's list in the {@link TieTable}. */
    private final int[] offsets;

    private final int[] starts;
    private final int[] others;
    private final int[] mirrors;
    private final List<CellBlock> blocks = new ArrayList<>();

    /** Takes one row: its user, its first tie in the {@link TieTable}, and its places here. */
    @FunctionalInterface
    public interface Rows {
        void accept(int user, long firstTie, int from, int to);
    }

    /** Each part holds a user, an offset and a count for each row. */
    private RelationCells(TieTable ties, List<IntArrayList> parts) {
        users = new int[parts.stream().mapToInt(part -> part.size() / 3).sum()];
        offsets = new int[users.length];
        starts = new int[users.length + 1];
        int row = 0;
        for (IntArrayList part : parts) {
            for (int at = 0; at < part.size(); at += 3, row++) {
                users[row] = part.getInt(at);
                offsets[row] = part.getInt(at + 1);
                starts[row + 1] = Math.addExact(starts[row], part.getInt(at + 2));
            }
        }
        others = new int[starts[row]];
        mirrors = new int[others.length];
        for (int from = 0, to = 1; to <= users.length; to++) {
            if (to == users.length || to - from == BLOCK_ROWS || starts[to] - starts[from] >= BLOCK_TIES) {
                blocks.add(new CellBlock(users, starts, others, from, to));
                from = to;
            }
        }
        int[] next = new int[ties.users()];
        for (row = 0; row < users.length; row++) {
            next[users[row]] = starts[row];
        }
        // Rows come in the order of their users, and so each meets the other's ties in the order of theirs.
        for (row = 0; row < users.length; row++) {
            long tie = ties.start(users[row]) + offsets[row];
            for (int at = starts[row]; at < starts[row + 1]; at++) {
                others[at] = ties.other(ties.entry(tie++));
                mirrors[at] = next[others[at]]++;
            }
        }
    }

    /** Those of each relation. */
    public static List<RelationCells> of(TieTable ties) {
        List<Int2ObjectMap<IntArrayList>> chunks = new Chunks(ties.users()).map((from, to) -> {
            Int2ObjectMap<IntArrayList> rows = new Int2ObjectOpenHashMap<>();
            for (int user = from; user < to; user++) {
                long start = ties.start(user);
                for (long tie = start, end = ties.end(user); tie < end; ) {
                    int relation = TieTable.relation(ties.type(ties.entry(tie)));
                    long next = ties.endOfRelation(tie, end);
                    IntArrayList found = rows.computeIfAbsent(relation, absent -> new IntArrayList());
                    found.add(user);
                    found.add((int) (tie - start));
                    found.add((int) (next - tie));
                    tie = next;
                }
            }
            return rows;
        });
        return IntStream.range(0, ties.relations())
                .parallel()
                .mapToObj(relation -> new RelationCells(
                        ties,
                        chunks.stream()
                                .map(chunk -> chunk.get(relation))
                                .filter(Objects::nonNull)
                                .toList()))
                .toList();
    }

    public int size() {
        return others.length;
    }

    public int other(int at) {
        return others[at];
    }

    /** The place of the same tie in the other user's row. */
    public int mirror(int at) {
        return mirrors[at];
    }

    /** Visits the rows, on several threads. */
    public void forEachRow(TieTable ties, Rows rows) {
        new Chunks(users.length).forEach((from, to) -> {
            for (int row = from; row < to; row++) {
                rows.accept(users[row], ties.start(users[row]) + offsets[row], starts[row], starts[row + 1]);
            }
        });
    }

    List<CellBlock> blocks() {
        return blocks;
    }

    void transpose(float[] values, float[] out, CellBlock block) {
        for (int at = block.from(); at < block.to(); at++) {
            out[at] = values[mirrors[at]];
        }
    }
}
