package dev.weft.train.data;

import dev.weft.event.Event;
import dev.weft.event.Op;
import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.state.Cell;
import dev.weft.state.Restrictions;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The cells to train on, kept up to date from either the events of files or the cell states of the stream. One thread
 * may write while another trains: training holds the lock only while it takes its snapshot.
 */
public final class CellTable {
    private static final long DUPLICATE_WINDOW = Duration.ofHours(24).toMillis();

    /** Dead rows are tolerated up to this many, plus one for each live row. */
    private static final int SPARE_ROWS = 10_000;

    private IdNumbering users = new IdNumbering();
    private IdNumbering relations = new IdNumbering();
    private CellRows rows = new CellRows();
    private final Map<String, Long> erasedAt = new HashMap<>();

    /** Erasing only notes the time; one sweep then serves any number of erasures. */
    private boolean swept = true;

    // Only events need these: the stream has applied their rules before it sends a cell's state.
    private final Int2LongMap replacedAt = new Int2LongOpenHashMap();
    private final Map<List<String>, Long> idsSeenAt = new HashMap<>();
    private final Restrictions restrictions = new Restrictions();
    private long now = System.currentTimeMillis();

    /** Applies an event of any op as the service would. Untimed events share the time when the table was made. */
    public synchronized void apply(Event event) {
        long time = event.timed() ? event.time() : now;
        if (isDuplicate(event, time) || isErased(event.source(), time) || isErased(event.target(), time)) {
            return;
        }
        if (event.op().changesCell()) {
            change(event, time);
        } else if (event.op() == Op.ERASE) {
            erase(event.source(), time);
            restrictions.forget(event.source(), time);
            if (time == now) {
                now++; // Untimed rows that follow are later arrivals, and start a new user.
            }
        } else {
            restrictions.apply(event, time);
        }
    }

    private void change(Event event, long time) {
        int row = row(event.source(), event.target(), event.relation());
        Cell before = rows.get(row, replacedAt.getOrDefault(row, Cell.NEVER));
        if (!swept && (isEnded(event.source(), before) || isEnded(event.target(), before))) {
            before = Cell.ABSENT;
        }
        Cell after = before.apply(event.op(), event.weight(), time);
        rows.set(row, after);
        if (after.replaced() != Cell.NEVER) {
            replacedAt.put(row, after.replaced());
        }
        if (event.op() == Op.REMOVE && after.removed()) {
            restrictions.apply(event, after.last());
        }
    }

    /** Replaces a cell's state. One that is not live, or that began before an erasure of either user, is deleted. */
    public synchronized void put(String source, String target, String relation, Cell cell) {
        if (cell.live() && !isEnded(source, cell) && !isEnded(target, cell)) {
            rows.set(row(source, target, relation), cell);
            return;
        }
        int row = rows.find(users.find(source), users.find(target), relations.find(relation));
        if (row >= 0) {
            rows.set(row, Cell.ABSENT);
        }
    }

    /** Deletes the cells from or to the user that began at or before {@code time}, and refuses them from now on. */
    public synchronized void erase(String user, long time) {
        erasedAt.merge(user, time, Math::max);
        swept = false;
    }

    /** Counts the live cells. */
    public synchronized long cells() {
        sweep();
        return rows.live;
    }

    /** A hash of the live cells that does not depend on the order of their arrival. */
    public synchronized long fingerprint() {
        sweep();
        long[] userHashes = users.hashes();
        long[] relationHashes = relations.hashes();
        long sum = 0;
        for (int row = 0; row < rows.size; row++) {
            if (rows.isLive(row)) {
                long hash = HashCommon.mix(userHashes[rows.source[row]] + rows.first[row]);
                hash = HashCommon.mix(hash + userHashes[rows.target[row]] + rows.last[row]);
                hash = HashCommon.mix(hash + relationHashes[rows.relation[row]]);
                sum += HashCommon.murmurHash3(hash + Double.doubleToLongBits(rows.weight[row]));
            }
        }
        return sum;
    }

    /** The live cells now. Users and relations that {@code previous} has keep its order, ahead of the new ones. */
    public synchronized TrainingSet snapshot(@Nullable Model previous) {
        if (replacedAt.isEmpty() && rows.size > 2 * cells() + SPARE_ROWS) {
            rebuild();
        }
        long fingerprint = fingerprint();
        return new TrainingSetBuilder(rows, users, relations, erasedAt).take(previous, restrictions, fingerprint);
    }

    private int row(String source, String target, String relation) {
        if (relations.size() == LinkGraph.MAX_RELATIONS && relations.find(relation) < 0) {
            throw new IllegalArgumentException("there are more than " + LinkGraph.MAX_RELATIONS
                    + " relations: check that the relation column holds kinds of link, and not ids or times");
        }
        return rows.findOrAdd(users.findOrAdd(source), users.findOrAdd(target), relations.findOrAdd(relation));
    }

    private boolean isDuplicate(Event event, long time) {
        if (event.id() == null) {
            return false;
        }
        List<String> key = List.of(event.source(), event.id());
        Long seen = idsSeenAt.get(key);
        if (seen != null && Math.abs(time - seen) < DUPLICATE_WINDOW) {
            return true;
        }
        idsSeenAt.put(key, time);
        return false;
    }

    private boolean isErased(String user, long time) {
        return !erasedAt.isEmpty() && time <= erasedAt.getOrDefault(user, Cell.NEVER);
    }

    private boolean isEnded(String user, Cell cell) {
        return cell.live() && isErased(user, cell.first());
    }

    private void sweep() {
        if (swept) {
            return;
        }
        long[] erased = users.all().stream()
                .mapToLong(user -> erasedAt.getOrDefault(user, Cell.NEVER))
                .toArray();
        for (int row = 0; row < rows.size; row++) {
            if (rows.isLive(row) && rows.first[row] <= Math.max(erased[rows.source[row]], erased[rows.target[row]])) {
                rows.set(row, Cell.ABSENT);
            }
        }
        swept = true;
    }

    /** Frees the rows and names of what was deleted, so that a stream with an age limit stays in bounded memory. */
    private void rebuild() {
        CellRows old = rows;
        List<String> userNames = users.all();
        List<String> relationNames = relations.all();
        rows = new CellRows();
        users = new IdNumbering();
        relations = new IdNumbering();
        for (int row = 0; row < old.size; row++) {
            if (old.isLive(row)) {
                String source = userNames.get(old.source[row]);
                String target = userNames.get(old.target[row]);
                rows.set(row(source, target, relationNames.get(old.relation[row])), old.get(row, Cell.NEVER));
            }
        }
    }
}
