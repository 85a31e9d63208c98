package dev.weft.train.data;

import dev.weft.event.Event;
import dev.weft.state.Cell;
import dev.weft.state.CellHistory;
import dev.weft.state.EntryKind;
import dev.weft.state.Exclusions;
import dev.weft.state.SeenId;
import dev.weft.state.StateLimits;
import dev.weft.state.StateStorage;
import dev.weft.state.UserStatus;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The whole state on the heap, as a {@link CellTable} keeps it. Not safe for many threads. */
final class ArrayStorage implements StateStorage {
    private final long arrival;
    private final Map<String, UserStatus> statuses = new HashMap<>();
    private final IdNumbering seenIds = new IdNumbering();
    private final LongArrayList seenTimes = new LongArrayList();
    private EntryArrays cells = new EntryArrays(this::status);

    /** Blocks and dismissals. */
    private EntryArrays bars = new EntryArrays(this::status);

    private long hiddenFingerprint;

    /** Every event that it is given arrives at this one time. */
    ArrayStorage(long arrival) {
        this.arrival = arrival;
    }

    @Override
    public UserStatus status(String user) {
        return statuses.getOrDefault(user, UserStatus.GOOD);
    }

    @Override
    public void putStatus(String user, UserStatus status) {
        if (status.hidden() != status(user).hidden()) {
            hiddenFingerprint ^= CellFingerprint.hash(user);
        }
        statuses.put(user, status);
    }

    @Override
    public void erase(String user) {
        cells.erase(user, true);
        bars.erase(user, true);
    }

    @Override
    public void update(Event event, EntryKind kind, String relation, UnaryOperator<CellHistory> change) {
        EntryArrays entries = entriesOf(kind);
        entries.update(entries.findOrAdd(event.source(), event.target(), label(kind, relation)), change);
    }

    @Override
    public @Nullable SeenId seen(String source, String id) {
        int number = seenIds.find(seenKey(source, id));
        return number < 0 ? null : new SeenId(arrival, seenTimes.getLong(number));
    }

    @Override
    public void putSeen(String source, String id, SeenId seen) {
        int number = seenIds.findOrAdd(seenKey(source, id));
        if (number == seenTimes.size()) {
            seenTimes.add(seen.time());
        } else {
            seenTimes.set(number, seen.time());
        }
    }

    /** Takes a status that the rules made elsewhere. */
    void copyStatus(String user, UserStatus status) {
        if (status.erasedAt() > status(user).erasedAt()) {
            cells.erase(user, false);
            bars.erase(user, false);
        }
        putStatus(user, status);
    }

    /** Takes an entry that the rules made elsewhere, and keeps only what its events came to. */
    void copyEntry(EntryKind kind, String source, String target, String relation, CellHistory history) {
        EntryArrays entries = entriesOf(kind);
        CellHistory left = history.after(UserStatus.erasedThrough(status(source), status(target)));
        int row = left.bytes() == null
                ? entries.find(source, target, label(kind, relation))
                : entries.findOrAdd(source, target, label(kind, relation));
        if (row >= 0) {
            entries.set(row, left, false);
        }
    }

    EntryArrays cells() {
        return cells;
    }

    /** Carries out the erasures so far, and frees what was deleted, so that an age limit bounds the memory. */
    void settle(boolean keepEvents) {
        cells = cells.compacted(keepEvents);
        bars = bars.compacted(keepEvents);
    }

    long fingerprint() {
        return cells.fingerprint() + 31 * bars.fingerprint() + hiddenFingerprint;
    }

    /** When each user who ever was erased last was. */
    Map<String, Long> erasures() {
        Map<String, Long> erasures = new HashMap<>();
        statuses.forEach((user, status) -> {
            if (status.erasedAt() != Cell.NEVER) {
                erasures.put(user, status.erasedAt());
            }
        });
        return erasures;
    }

    /** Who may not be suggested to whom at the time {@code now}. */
    Exclusions exclusions(Map<String, Long> erasedAt, StateLimits limits, long now) {
        Set<String> hidden = new TreeSet<>();
        statuses.forEach((user, status) -> {
            if (status.hidden()) {
                hidden.add(user);
            }
        });
        Map<String, Set<String>> barred = new TreeMap<>();
        for (int row = 0; row < bars.rows.size(); row++) {
            if (bars.rows.isLive(row)) {
                add(barred, bars.source(row), bars.target(row));
                if (bars.relation(row).equals(EntryKind.BLOCK.name())) {
                    add(barred, bars.target(row), bars.source(row));
                }
            }
        }
        Map<String, Map<String, Set<String>>> quiet = new TreeMap<>();
        CellRows rows = cells.rows;
        for (int row = 0; rows.live() + rows.absent() < rows.size() && row < rows.size(); row++) {
            if (rows.isRemoved(row) && limits.isQuiet(rows.history(row).cell(), now)) {
                add(
                        quiet.computeIfAbsent(cells.source(row), user -> new TreeMap<>()),
                        cells.target(row),
                        cells.relation(row));
            }
        }
        return new Exclusions(hidden, barred, quiet, erasedAt);
    }

    private EntryArrays entriesOf(EntryKind kind) {
        return kind == EntryKind.CELL ? cells : bars;
    }

    private static String label(EntryKind kind, String relation) {
        return kind == EntryKind.CELL ? relation : kind.name();
    }

    private static String seenKey(String source, String id) {
        return source.length() + ":" + source + id;
    }

    private static void add(Map<String, Set<String>> sets, String key, String value) {
        sets.computeIfAbsent(key, absent -> new TreeSet<>()).add(value);
    }
}
