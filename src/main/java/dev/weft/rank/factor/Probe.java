package dev.weft.rank.factor;

import dev.weft.kernel.Matrix;

/**
 * A query against the targets' rows, each of which has two halves.
 *
 * @param row as wide as a target's
 * @param secondMode the part of it that comes from the second mode
 * @param extra empty, or a term to add to each user's product, which leaves a search no bound to stop at
 * @param length its length, as {@link TargetLengths} weighs it
 * @param secondHalfLength that of its second half alone
 */
@SuppressWarnings("ArrayRecordComponent")
public record Probe(Matrix row, Matrix secondMode, float[] extra, float length, float secondHalfLength) {}
