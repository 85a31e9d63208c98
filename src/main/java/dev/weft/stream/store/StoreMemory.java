package dev.weft.stream.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.CompressionType;
import org.rocksdb.IndexType;
import org.rocksdb.LRUCache;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.WriteBufferManager;

/** One cap on what all of a node's stores hold outside the heap: blocks, indexes, filters and write buffers. */
public final class StoreMemory implements AutoCloseable {
    /** Kafka Streams makes the {@link Tuning} by reflection, so the budget reaches it through the configuration. */
    public static final String CONFIG = "weft.store.memory";

    private static final double WRITE_SHARE = 0.5;
    private static final double INDEX_SHARE = 0.2;
    private static final int AUTOMATIC_SHARDS = -1;
    private static final long WRITE_BUFFER_BYTES = 8L << 20;
    private static final double WRITE_BUFFER_FILTER_SHARE = 0.05;

    private final Cache cache;
    private final WriteBufferManager writeBuffers;

    public StoreMemory(long bytes, Path folder) {
        loadLibrary(folder);
        cache = new LRUCache(bytes, AUTOMATIC_SHARDS, false, INDEX_SHARE);
        writeBuffers = new WriteBufferManager((long) (bytes * WRITE_SHARE), cache);
    }

    public synchronized long used() {
        return cache.isOwningHandle() ? cache.getUsage() : 0;
    }

    @Override
    public synchronized void close() {
        writeBuffers.close();
        cache.close();
    }

    /** Unpacked in the temporary folder, as is RocksDB's habit, the library would be left behind by every crash. */
    private static void loadLibrary(Path folder) {
        try {
            NativeLibraryLoader.getInstance()
                    .loadLibrary(
                            Files.createDirectories(folder).toAbsolutePath().toString());
        } catch (IOException | UnsatisfiedLinkError folderAllowsNoCode) {
            // The next line falls back on the temporary folder.
        }
        RocksDB.loadLibrary();
    }

    /** Puts each store that Kafka Streams opens on the shared budget. */
    public static final class Tuning implements RocksDBConfigSetter {
        @Override
        public void setConfig(String store, Options options, Map<String, Object> config) {
            StoreMemory memory = (StoreMemory) Objects.requireNonNull(config.get(CONFIG));
            BlockBasedTableConfig table = (BlockBasedTableConfig) options.tableFormatConfig();
            table.setBlockCache(memory.cache)
                    .setCacheIndexAndFilterBlocks(true)
                    .setCacheIndexAndFilterBlocksWithHighPriority(true);
            // In one piece, a large file's filter can outgrow its shard of the cache, and be read again for each
            // lookup.
            table.setIndexType(IndexType.kTwoLevelIndexSearch).setPartitionFilters(true);
            options.setTableFormatConfig(table);
            options.setWriteBufferManager(memory.writeBuffers);
            options.setWriteBufferSize(WRITE_BUFFER_BYTES);
            options.setBottommostCompressionType(CompressionType.LZ4_COMPRESSION);
            // Most events look for a cell that is not there yet, and a filter at every level says so soonest.
            options.setOptimizeFiltersForHits(false);
            options.setMemtableWholeKeyFiltering(true);
            options.setMemtablePrefixBloomSizeRatio(WRITE_BUFFER_FILTER_SHARE);
        }

        @Override
        public void close(String store, Options options) {
            // The budget outlives any one store.
        }
    }
}
