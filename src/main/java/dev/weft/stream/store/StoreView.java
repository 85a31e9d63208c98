package dev.weft.stream.store;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;

/** Reads one partition's sorted bytes, from any thread. */
public class StoreView {
    private final ReadOnlyKeyValueStore<Bytes, byte[]> rocks;

    public StoreView(ReadOnlyKeyValueStore<Bytes, byte[]> rocks) {
        this.rocks = rocks;
    }

    public byte @Nullable [] get(byte[] key) {
        return rocks.get(Bytes.wrap(key));
    }

    /** Shows {@code visitor} each key and value from {@code from} to {@code to}, for as long as it returns true. */
    public void scan(byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) {
        if (Arrays.compareUnsigned(from, to) > 0) {
            return;
        }
        find(rocks.range(Bytes.wrap(from), Bytes.wrap(to)), visitor.negate());
    }

    static Optional<byte[]> find(KeyValueIterator<Bytes, byte[]> entries, BiPredicate<byte[], byte[]> wanted) {
        try (entries) {
            while (entries.hasNext()) {
                KeyValue<Bytes, byte[]> entry = entries.next();
                if (wanted.test(entry.key.get(), entry.value)) {
                    return Optional.of(entry.key.get());
                }
            }
            return Optional.empty();
        }
    }
}
