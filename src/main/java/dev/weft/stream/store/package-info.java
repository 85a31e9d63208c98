/** One partition's bytes in RocksDB. Start at {@link dev.weft.stream.store.PartitionStore}; {@link dev.weft.stream.store.StoreKey} lays out the keys. */
@NullMarked
package dev.weft.stream.store;

import org.jspecify.annotations.NullMarked;
