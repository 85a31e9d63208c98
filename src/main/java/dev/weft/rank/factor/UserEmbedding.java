package dev.weft.rank.factor;

import dev.weft.kernel.Matrix;

/**
 * One source's row of the factorization. With R₁ the first mode's right factor and U₂ the second's left one, its
 * scores in relation r are {@code scale} · (a·R₁ᵣᵀ + bᵣ·U₂ᵀ), plus the third mode's part if there is one.
 *
 * @param first a: one row
 * @param second b: a row for each relation
 * @param thirdRow the source's number in the third mode; negative to leave that mode out
 */
public record UserEmbedding(Matrix first, Matrix second, int thirdRow, float scale) {
    /** Whether it gives every target the same score. */
    public boolean isBlank() {
        return thirdRow < 0 && first.inner(first) + second.inner(second) == 0;
    }
}
