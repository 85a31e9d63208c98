package dev.weft.train.data;

import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.stream.IntStream;

/**
 * A sum of hashes of the live rows, the same in every process and for any order of arrival. Rows join it only when it is
 * asked for, so a file is read without it, and asking again costs only as much as has changed.
 */
final class CellFingerprint {
    private final CellRows rows;
    private final NameHashes users;
    private final NameHashes relations;
    private int summedRows;
    private long sum;

    CellFingerprint(CellRows rows, IdNumbering users, IdNumbering relations) {
        this.rows = rows;
        this.users = new NameHashes(users, new LongArrayList());
        this.relations = new NameHashes(relations, new LongArrayList());
    }

    long value() {
        users.catchUp();
        relations.catchUp();
        sum += IntStream.range(summedRows, rows.size())
                .parallel()
                .mapToLong(this::hash)
                .sum();
        summedRows = rows.size();
        return sum;
    }

    /** Called before a row changes. */
    void subtract(int row) {
        sum -= row < summedRows ? hash(row) : 0;
    }

    /** Called after it has. */
    void add(int row) {
        sum += row < summedRows ? hash(row) : 0;
    }

    static long hash(String name) {
        long hash = 1;
        for (int at = 0; at < name.length(); at++) {
            hash = HashCommon.murmurHash3(hash + name.charAt(at));
        }
        return hash;
    }

    private long hash(int row) {
        if (!rows.isLive(row)) {
            return 0;
        }
        long hash = HashCommon.mix(users.hashes.getLong(rows.source(row)) + rows.first(row));
        hash = HashCommon.mix(hash + users.hashes.getLong(rows.target(row)) + rows.last(row));
        hash = HashCommon.mix(hash + relations.hashes.getLong(rows.relation(row)));
        return HashCommon.murmurHash3(hash + Double.doubleToLongBits(rows.weight(row)));
    }

    private record NameHashes(IdNumbering names, LongArrayList hashes) {
        void catchUp() {
            for (int number = hashes.size(); number < names.size(); number++) {
                hashes.add(hash(names.name(number)));
            }
        }
    }
}
