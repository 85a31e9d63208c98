package dev.weft.train.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weft.model.array.IdDictionary;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.security.SecureRandom;
import java.util.Arrays;

/**
 * Numbers names in the order of their first appearance. Many threads may read it while none adds.
 *
 * <p>Each name is a record in a page of bytes: its number (4), its length (2) and its UTF-8. The index points straight
 * at the records, so a lookup reads memory twice. With the index, a name takes about 30 bytes more than its text.
 */
final class IdNumbering {
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle CHAR = MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int HEADER = Integer.BYTES + Character.BYTES;
    private static final int PAGE_BITS = 15;
    private static final int PAGE_BYTES = 1 << PAGE_BITS;
    private static final int ADDRESS_BITS = 40;
    private static final long ADDRESS_MASK = (1L << ADDRESS_BITS) - 1;
    private static final int MAX_SLOTS = 1 << 30;
    private static final int MAX_NAMES = MAX_SLOTS / 8 * 7;

    private static final long PRIME = (1L << 61) - 1;
    private static final int BYTES_PER_TERM = 7;

    /** Where a name's polynomial is evaluated. It is secret, so nobody can choose ids that collide. */
    private static final long POINT = new SecureRandom().nextLong(2, PRIME);

    private final LongArrayList addresses = new LongArrayList();
    private byte[][] pages = {new byte[PAGE_BYTES]};

    /** No record has the address 0, which marks a free slot. */
    private long end = HEADER;

    /** Open addressing: the top bits of a name's hash above its record's address. */
    private long[] slots = new long[64];

    int size() {
        return addresses.size();
    }

    /** The name's number, or {@link IdDictionary#ABSENT}. */
    int find(String name) {
        byte[] text = name.getBytes(UTF_8);
        long slot = slots[slotOf(text, hash(text, 0, text.length))];
        return slot == 0 ? IdDictionary.ABSENT : numberAt(slot & ADDRESS_MASK);
    }

    int findOrAdd(String name) {
        byte[] text = name.getBytes(UTF_8);
        long hash = hash(text, 0, text.length);
        int at = slotOf(text, hash);
        if (slots[at] != 0) {
            return numberAt(slots[at] & ADDRESS_MASK);
        }
        if (size() == MAX_NAMES) {
            throw new IllegalStateException(
                    "one trainer holds at most " + MAX_NAMES + " users, and as many event ids: train on fewer events");
        }
        slots[at] = (hash & ~ADDRESS_MASK) | append(text);
        if (size() > slots.length / 4 * 3 && slots.length < MAX_SLOTS) {
            reindex();
        }
        return size() - 1;
    }

    /**
     * The number that each name probably has, from its hash alone. Its use is to bring them into the cache: each of these
     * loops waits for many reads of memory at once, where a lookup waits for its two in turn.
     */
    int[] prefetch(String[] names) {
        long[] hashes = new long[names.length];
        for (int at = 0; at < names.length; at++) {
            byte[] text = names[at].getBytes(UTF_8);
            hashes[at] = hash(text, 0, text.length);
        }
        long[] found = new long[names.length];
        for (int at = 0; at < names.length; at++) {
            found[at] = slots[(int) hashes[at] & (slots.length - 1)];
        }
        for (int at = 0; at < names.length; at++) {
            for (int next = (int) hashes[at] + 1; found[at] != 0 && !hasTag(found[at], hashes[at]); next++) {
                found[at] = slots[next & (slots.length - 1)];
            }
        }
        int[] numbers = new int[names.length];
        for (int at = 0; at < names.length; at++) {
            numbers[at] = numberAt(found[at] & ADDRESS_MASK);
        }
        return numbers;
    }

    String name(int number) {
        long address = addresses.getLong(number);
        return new String(pageOf(address), offsetOf(address) + HEADER, lengthAt(address), UTF_8);
    }

    private long append(byte[] text) {
        if (offsetOf(end) + HEADER + text.length >= PAGE_BYTES) {
            int page = (int) (end >>> PAGE_BITS) + 1;
            pages = page < pages.length ? pages : Arrays.copyOf(pages, 2 * page);
            pages[page] = new byte[PAGE_BYTES];
            end = (long) page << PAGE_BITS;
        }
        long address = end;
        INT.set(pageOf(address), offsetOf(address), size());
        CHAR.set(pageOf(address), offsetOf(address) + Integer.BYTES, (char) text.length);
        System.arraycopy(text, 0, pageOf(address), offsetOf(address) + HEADER, text.length);
        end += HEADER + text.length;
        addresses.add(address);
        return address;
    }

    /** The slot that holds the name, or the free one where it would go. */
    private int slotOf(byte[] text, long hash) {
        int at = (int) hash & (slots.length - 1);
        for (long slot = slots[at]; slot != 0; slot = slots[at]) {
            if (hasTag(slot, hash) && holds(slot & ADDRESS_MASK, text)) {
                break;
            }
            at = (at + 1) & (slots.length - 1);
        }
        return at;
    }

    private static boolean hasTag(long slot, long hash) {
        return (slot ^ hash) >>> ADDRESS_BITS == 0;
    }

    private boolean holds(long address, byte[] text) {
        int from = offsetOf(address) + HEADER;
        return Arrays.equals(pageOf(address), from, from + lengthAt(address), text, 0, text.length);
    }

    private void reindex() {
        slots = new long[2 * slots.length];
        for (int number = 0; number < size(); number++) {
            long address = addresses.getLong(number);
            int from = offsetOf(address) + HEADER;
            long hash = hash(pageOf(address), from, from + lengthAt(address));
            int at = (int) hash & (slots.length - 1);
            while (slots[at] != 0) {
                at = (at + 1) & (slots.length - 1);
            }
            slots[at] = (hash & ~ADDRESS_MASK) | address;
        }
    }

    /** The text's length and bytes as the terms of a polynomial, modulo a prime. */
    private static long hash(byte[] text, int from, int to) {
        long sum = (long) to - from;
        for (int at = from; at < to; at += BYTES_PER_TERM) {
            long term = term(text, at, Math.min(BYTES_PER_TERM, to - at));
            // 2^61 is 1 modulo the prime, so the bits above that are added to those below.
            long low = sum * POINT;
            sum = (low & PRIME) + (Math.multiplyHigh(sum, POINT) << 3 | low >>> 61) + term;
            sum = (sum & PRIME) + (sum >>> 61);
        }
        return HashCommon.murmurHash3(sum);
    }

    /** One to seven bytes as a number, by reads that may overlap, which spares a loop of unforeseeable length. */
    private static long term(byte[] text, int from, int length) {
        if (length < Integer.BYTES) {
            return (text[from] & 0xFFL) << 16
                    | (text[from + length / 2] & 0xFF) << 8
                    | (text[from + length - 1] & 0xFF);
        }
        int rest = length - Integer.BYTES;
        return Integer.toUnsignedLong((int) INT.get(text, from))
                | Integer.toUnsignedLong((int) INT.get(text, from + rest)) << (Byte.SIZE * rest);
    }

    private int numberAt(long address) {
        return (int) INT.get(pageOf(address), offsetOf(address));
    }

    private int lengthAt(long address) {
        return (char) CHAR.get(pageOf(address), offsetOf(address) + Integer.BYTES);
    }

    private byte[] pageOf(long address) {
        return pages[(int) (address >>> PAGE_BITS)];
    }

    private static int offsetOf(long address) {
        return (int) address & (PAGE_BYTES - 1);
    }
}
