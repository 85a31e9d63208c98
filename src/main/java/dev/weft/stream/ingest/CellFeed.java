package dev.weft.stream.ingest;

import dev.weft.state.CellHistory;
import dev.weft.state.EntryKind;
import dev.weft.state.StateListener;
import dev.weft.state.UserStatus;
import dev.weft.stream.Topics;
import dev.weft.train.data.CellTable;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Keeps the trainer's table up to date with every partition's committed state. For one thread at a time. */
public final class CellFeed implements AutoCloseable {
    private final CellTable table;
    private final CellChangelog changelog;

    /** For each partition, the offset of the last record that brought news of an erasure, or -1. */
    private final long[] lastErasures;

    public CellFeed(Topics topics, Duration quietPeriod) {
        table = new CellTable(quietPeriod);
        lastErasures = new long[topics.partitions()];
        Arrays.fill(lastErasures, -1);
        changelog = new CellChangelog(topics, List.of(), new TableWriter());
    }

    public CellTable table() {
        return table;
    }

    /** Takes in what comes within {@code wait}, and says whether anything did. */
    public boolean poll(Duration wait) {
        return changelog.poll(wait);
    }

    /** Takes in at least everything that any node has counted so far. */
    public void catchUp() {
        changelog.catchUp();
    }

    /** Where the table stands: a {@link CellChangelog} that starts here tells of all that it lacks. */
    public List<Long> offsets() {
        return changelog.offsets();
    }

    /** Whether the table has learnt of an erasure at or after these offsets. */
    public boolean hasErasureSince(List<Long> offsets) {
        return IntStream.range(0, lastErasures.length)
                .anyMatch(at -> lastErasures[at] >= (at < offsets.size() ? offsets.get(at) : 0));
    }

    @Override
    public void close() {
        changelog.close();
    }

    private final class TableWriter implements StateListener {
        @Override
        public void onEntry(EntryKind kind, String source, String target, String relation, CellHistory history) {
            table.onEntry(kind, source, target, relation, history);
        }

        @Override
        public void onStatus(String user, UserStatus status) {
            // A second erasure with the time of the first shows only as a status that is written again, not hidden.
            if (status.erasedAt() > table.status(user).erasedAt() || status.changedAt() < status.erasedAt()) {
                lastErasures[changelog.partition()] = changelog.offset();
            }
            table.onStatus(user, status);
        }
    }
}
