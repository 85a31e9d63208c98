package dev.weft.stream.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One partition's sorted bytes. The stream thread writes; any thread may read, and sees each write at once. */
public final class PartitionStore extends StoreView {
    public static final byte[] PAST_EVERY_KEY = beyond(new byte[0]);

    private final KeyValueStore<Bytes, byte[]> rocks;
    private final EmptyRangeCache emptyRanges = new EmptyRangeCache(this);
    private @Nullable AbsentKeyFilter absentKeys;

    public PartitionStore(KeyValueStore<Bytes, byte[]> rocks) {
        super(rocks);
        this.rocks = rocks;
    }

    /** As {@link #get}, for the stream thread alone, and far quicker where the key is not there. */
    public byte @Nullable [] getIfAny(byte[] key) {
        if (absentKeys == null) {
            absentKeys = new AbsentKeyFilter(this);
        }
        return absentKeys.isAbsent(key) ? null : get(key);
    }

    /** A null value deletes. */
    public void put(byte[] key, byte @Nullable [] value) {
        rocks.put(Bytes.wrap(key), value);
        if (value == null) {
            return;
        }
        emptyRanges.noteWritten(key);
        if (absentKeys != null) {
            absentKeys.noteWritten(key);
        }
    }

    /** A copy of the first {@code limit} entries of a range, for a caller that will change them. */
    public List<KeyValue<byte[], byte[]>> first(int limit, byte[] from, byte[] to) {
        List<KeyValue<byte[], byte[]>> entries = new ArrayList<>();
        scan(from, to, (key, value) -> entries.add(KeyValue.pair(key, value)) && entries.size() < limit);
        return entries;
    }

    /** The first key of a range whose value is wanted. For the stream thread alone. */
    Optional<byte[]> findFirst(byte[] from, byte[] to, Predicate<byte[]> wanted) {
        if (emptyRanges.cover(from, to)) {
            return Optional.empty();
        }
        long began = System.nanoTime();
        Optional<byte[]> found =
                find(rocks.range(Bytes.wrap(from), Bytes.wrap(to)), (key, value) -> wanted.test(value));
        if (found.isEmpty()) {
            emptyRanges.noteFruitless(from, System.nanoTime() - began);
        }
        return found;
    }

    /** The last such key. It is quick only where there is one. */
    Optional<byte[]> findLast(byte[] from, byte[] to, Predicate<byte[]> wanted) {
        return find(rocks.reverseRange(Bytes.wrap(from), Bytes.wrap(to)), (key, value) -> wanted.test(value));
    }

    /** The first key that can follow {@code key}. */
    public static byte[] after(byte[] key) {
        return Arrays.copyOf(key, key.length + 1);
    }

    /** Sorts just after every key that starts with {@code prefix}, which ends in text: UTF-8 has no byte 0xFF. */
    public static byte[] beyond(byte[] prefix) {
        byte[] key = after(prefix);
        key[prefix.length] = (byte) 0xFF;
        return key;
    }
}
