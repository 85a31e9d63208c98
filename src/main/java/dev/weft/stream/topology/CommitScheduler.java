package dev.weft.stream.topology;

import java.time.Duration;
import java.time.Instant;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a node commits: often while it keeps up, seldom while it is behind, and never while it is idle.
 *
 * <p>Nothing is applied during a commit. At a fixed short interval, a slow disk or a busy machine would leave the thread
 * committing nearly all the time, just when it has the most to do. So a thread that is busy works for at least as long
 * as its last commit took.
 */
public final class CommitScheduler {
    /** The longest that a transaction stays open. */
    public static final Duration SLOWEST = Duration.ofSeconds(2);

    private static final long BEAT_MILLIS = 100;

    /** An event that has waited this long is part of a backlog. */
    private static final long BEHIND_MILLIS = 500;

    /** A thread that has had no record for this long loses nothing by a commit. */
    private static final long LULL_MILLIS = 20;

    /** A commit covers all of a thread's tasks, so they decide together. */
    private final ThreadLocal<Transaction> transactions = ThreadLocal.withInitial(Transaction::new);

    /** What one stream thread has done since it last asked for a commit. */
    private static final class Transaction {
        boolean open;
        boolean behind;
        long askedAt;
        long firstRecordAt;
        long lastRecordAt;

        boolean isDue(long now) {
            long idle = now - lastRecordAt;
            if (behind) {
                return idle >= BEAT_MILLIS;
            }
            long lastCommit = Math.min(firstRecordAt - askedAt, BEHIND_MILLIS);
            return now >= beatAfter(firstRecordAt) && (idle >= LULL_MILLIS || now - firstRecordAt >= lastCommit);
        }
    }

    /** One task's part, made and called on its stream thread. */
    final class Committer {
        private final ProcessingContext context;
        private final Transaction transaction = transactions.get();
        private @Nullable Cancellable beat;

        Committer(ProcessingContext context) {
            this.context = context;
        }

        void onEvent(long sentAt) {
            transaction.behind = context.currentSystemTimeMs() - sentAt > BEHIND_MILLIS;
        }

        void onAnyRecord() {
            long now = context.currentSystemTimeMs();
            transaction.lastRecordAt = now;
            if (!transaction.open) {
                transaction.open = true;
                transaction.firstRecordAt = now;
            }
            if (beat == null) {
                beat = context.schedule(
                        Instant.ofEpochMilli(beatAfter(now)),
                        Duration.ofMillis(BEAT_MILLIS),
                        PunctuationType.WALL_CLOCK_TIME,
                        this::onBeat);
            }
        }

        private void onBeat(long now) {
            if (transaction.open && transaction.isDue(now)) {
                transaction.open = false;
                transaction.behind = false;
                transaction.askedAt = now;
                context.commit();
            }
            if (beat != null && !transaction.open) {
                beat.cancel();
                beat = null;
            }
        }
    }

    private static long beatAfter(long time) {
        return (time / BEAT_MILLIS + 1) * BEAT_MILLIS;
    }
}
