package dev.weft.rank.blend;

import dev.weft.kernel.Matrix;

/**
 * The candidates of one query.
 *
 * @param targets their numbers, ascending
 * @param features a row for each
 */
@SuppressWarnings("ArrayRecordComponent")
public record CandidateSet(int[] targets, Matrix features) {}
