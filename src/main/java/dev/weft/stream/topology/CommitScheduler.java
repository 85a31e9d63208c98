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
 * committing nearly all the time, just when it has the most to do.
 */
public final class CommitScheduler {
    /** The longest that a transaction stays open. */
    public static final Duration SLOWEST = Duration.ofSeconds(2);

    private static final long BEAT_MILLIS = 100;

    /** An event that has waited this long is part of a backlog. */
    private static final long BEHIND_MILLIS = 500;

    // A commit covers all of a thread's tasks, so they share what they have seen.
    private volatile boolean behind;
    private volatile long lastRecordAt;

    /** One task's part. */
    final class Committer {
        private final ProcessingContext context;
        private @Nullable Cancellable beat;

        Committer(ProcessingContext context) {
            this.context = context;
        }

        void onEvent(long sentAt) {
            behind = context.currentSystemTimeMs() - sentAt > BEHIND_MILLIS;
        }

        void onAnyRecord() {
            long now = context.currentSystemTimeMs();
            if (now != lastRecordAt) {
                lastRecordAt = now;
            }
            if (beat == null) {
                // On the clock's own beat, so that the tasks ask together and share one commit.
                Instant next = Instant.ofEpochMilli((now / BEAT_MILLIS + 1) * BEAT_MILLIS);
                beat = context.schedule(
                        next, Duration.ofMillis(BEAT_MILLIS), PunctuationType.WALL_CLOCK_TIME, this::onBeat);
            }
        }

        private void onBeat(long now) {
            if (beat != null && (!behind || now - lastRecordAt >= BEAT_MILLIS)) {
                behind = false;
                context.commit();
                beat.cancel();
                beat = null;
            }
        }
    }
}
