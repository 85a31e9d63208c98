package dev.weft.model.array;

/** Immutable 64-bit words, in the heap or in a mapped file. Safe for many threads. */
public interface Words {
    long get(long index);

    /** Words in the heap, which a {@link PackedArray} fills before it is shared. */
    @SuppressWarnings("ArrayRecordComponent")
    record OnHeap(long[] array) implements Words {
        @Override
        public long get(long index) {
            return array[(int) index];
        }
    }
}
