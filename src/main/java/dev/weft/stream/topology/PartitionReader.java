package dev.weft.stream.topology;

import dev.weft.state.Cell;
import dev.weft.state.CellHistory;
import dev.weft.state.LiveState;
import dev.weft.state.LiveState.Link;
import dev.weft.state.LiveState.Quiet;
import dev.weft.state.LiveState.Surroundings;
import dev.weft.state.UserStatus;
import dev.weft.stream.store.PartitionStore;
import dev.weft.stream.store.StoreKey;
import dev.weft.stream.store.StoreKey.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BiPredicate;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.jspecify.annotations.Nullable;

/**
 * Reads one partition for queries, from any thread.
 *
 * <p>It sees an event as soon as it is applied, without waiting for the commit. That is safe, since the event itself is
 * committed: if the transaction fails, the event is applied again.
 */
public final class PartitionReader {
    /** How many tombstones a query passes for each inbound cell that it may return. */
    private static final int SCAN_ALLOWANCE = 4;

    private final PartitionState entries;
    private final long quietMillis;

    /** Keeps RocksDB open under a reader: to use a closed one is to crash the JVM. */
    private final ReadWriteLock lifetime = new ReentrantReadWriteLock();

    private volatile boolean closed;

    PartitionReader(PartitionState entries, Duration quietPeriod) {
        this.entries = entries;
        quietMillis = quietPeriod.toMillis();
    }

    /** As {@link LiveState#around}, in one scan of each store. */
    public Surroundings around(String user, int maxOut, int maxIn) {
        List<Link> out = new ArrayList<>();
        List<Link> in = new ArrayList<>();
        Set<String> barred = new HashSet<>();
        Set<Quiet> quiet = new HashSet<>();
        long quietSince = System.currentTimeMillis() - quietMillis;
        byte[] end = StoreKey.end(user);
        scanPairs(entries.cells, StoreKey.start(user, Kind.QUIET), end, (key, cell) -> {
            if (key.kind() == Kind.QUIET && cell.removed() && cell.last() > quietSince) {
                quiet.add(new Quiet(key.other(), key.relation()));
            }
            return collect(key, cell, out, maxOut, barred);
        });
        // Who dismissed this user is none of their query's business, so this starts past those entries.
        AtomicInteger passed = new AtomicInteger();
        scanPairs(
                entries.inbound,
                StoreKey.start(user, Kind.BLOCK),
                end,
                (key, cell) -> collect(key, cell, in, maxIn, barred)
                        && (key.kind() != Kind.CELL || passed.incrementAndGet() / SCAN_ALLOWANCE <= maxIn));
        return new Surroundings(out, in, barred, quiet);
    }

    /** As {@link LiveState#links}. */
    public boolean links(String source, String target, @Nullable String relation) {
        byte[] from = new StoreKey(source, Kind.CELL, target, relation == null ? "" : relation).bytes();
        return !firstLinks(entries.cells, from, relation == null ? PartitionStore.beyond(from) : from, 1)
                .isEmpty();
    }

    public LiveState.Standing standing(String user) {
        UserStatus standing = entries.standing(user);
        return new LiveState.Standing(standing.hidden(), standing.erasedAt());
    }

    /** Up to {@code limit} live cells from the user, in a fixed order, after the one that is named. */
    public List<Link> linksFrom(String user, String afterOther, String afterRelation, int limit) {
        return page(entries.cells, new StoreKey(user, Kind.CELL, afterOther, afterRelation), limit);
    }

    /** Like {@link #linksFrom}, for the cells to the user. */
    public List<Link> linksTo(String user, String afterOther, String afterRelation, int limit) {
        return page(entries.inbound, new StoreKey(user, Kind.CELL, afterOther, afterRelation), limit);
    }

    /** The first users with a live cell whose ids start with {@code prefix}. */
    public List<String> users(String prefix, int limit) {
        List<String> users = new ArrayList<>();
        byte[] from = StoreKey.about(StoreKey.PRESENT, prefix);
        scan(
                entries.cells,
                from,
                PartitionStore.beyond(from),
                (key, witness) -> users.add(StoreKey.subject(key)) && users.size() < limit);
        return users;
    }

    public boolean isClosed() {
        return closed;
    }

    /** Waits for the reads under way, and refuses all later ones. */
    void close() {
        lifetime.writeLock().lock();
        try {
            closed = true;
        } finally {
            lifetime.writeLock().unlock();
        }
    }

    private List<Link> page(PartitionStore store, StoreKey after, int limit) {
        return firstLinks(store, PartitionStore.after(after.bytes()), StoreKey.end(after.user()), limit);
    }

    private List<Link> firstLinks(PartitionStore store, byte[] from, byte[] to, int limit) {
        List<Link> links = new ArrayList<>();
        scanPairs(store, from, to, (key, cell) -> addLink(key, cell, links, limit));
        return links;
    }

    private static boolean collect(StoreKey key, Cell cell, List<Link> links, int limit, Set<String> barred) {
        if (key.kind() == Kind.CELL) {
            return addLink(key, cell, links, limit);
        }
        if (cell.live()) {
            barred.add(key.other());
        }
        return true;
    }

    /** Says whether there is room for more. */
    private static boolean addLink(StoreKey key, Cell cell, List<Link> links, int limit) {
        if (cell.live() && links.size() < limit) {
            links.add(new Link(key.other(), key.relation(), cell.weight(), cell.first(), cell.last()));
        }
        return links.size() < limit;
    }

    /** Leaves out what an erasure has ended and not yet removed. */
    private void scanPairs(PartitionStore store, byte[] from, byte[] to, BiPredicate<StoreKey, Cell> visitor) {
        boolean mirrored = store.equals(entries.inbound);
        scan(store, from, to, (stored, value) -> {
            StoreKey key = StoreKey.of(stored);
            long erasedThrough = mirrored
                    ? entries.erasedThrough(key.other(), key.user())
                    : entries.erasedThrough(key.user(), key.other());
            CellHistory history = CellHistory.of(value);
            return visitor.test(key, (erasedThrough == Cell.NEVER ? history : history.after(erasedThrough)).cell());
        });
    }

    private void scan(PartitionStore store, byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor) {
        lifetime.readLock().lock();
        try {
            if (closed) {
                throw UnavailableException.moving();
            }
            store.scan(from, to, visitor);
        } catch (InvalidStateStoreException e) {
            throw UnavailableException.moving();
        } finally {
            lifetime.readLock().unlock();
        }
    }
}
