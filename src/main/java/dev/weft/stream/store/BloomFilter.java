package dev.weft.stream.store;

import it.unimi.dsi.fastutil.HashCommon;
import org.apache.kafka.common.utils.Utils;

/** A Bloom filter that keeps each key's four bits in one word, so that a lookup reads memory once. */
final class BloomFilter {
    /** With this many keys a word, about one absent key in forty passes. */
    private static final int KEYS_PER_WORD = 7;

    private final long[] words;
    private long keys;

    /** The number of words must be a power of two. */
    BloomFilter(int words) {
        this.words = new long[words];
    }

    void add(byte[] key) {
        long hash = hash(key);
        long bits = bits(hash);
        keys += (words[word(hash)] & bits) == bits ? 0 : 1;
        words[word(hash)] |= bits;
    }

    boolean mayHold(byte[] key) {
        long hash = hash(key);
        return (~words[word(hash)] & bits(hash)) == 0;
    }

    boolean isFull() {
        return keys > (long) KEYS_PER_WORD * words.length;
    }

    int words() {
        return words.length;
    }

    private static long hash(byte[] key) {
        return HashCommon.murmurHash3((long) Utils.murmur2(key));
    }

    private int word(long hash) {
        return (int) (hash >>> 32) & (words.length - 1);
    }

    /** A shift takes only the low six bits of its distance. */
    private static long bits(long hash) {
        return 1L << hash | 1L << (hash >>> 6) | 1L << (hash >>> 12) | 1L << (hash >>> 18);
    }
}
