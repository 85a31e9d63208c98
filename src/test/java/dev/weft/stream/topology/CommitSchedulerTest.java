package dev.weft.stream.topology;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.Punctuator;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.junit.jupiter.api.Test;

/** Two tasks on a stream thread whose clock is the test's. */
class CommitSchedulerTest {
    private final CommitScheduler scheduler = new CommitScheduler();
    private final List<Task> tasks = List.of(new Task(), new Task());
    private final List<Long> commits = new ArrayList<>();
    private long now = 1_000_099;

    private final class Task extends MockProcessorContext<Void, Void> {
        final CommitScheduler.Committer committer = scheduler.new Committer(this);
        Punctuator timer;
        long timerAt;

        @Override
        public long currentSystemTimeMs() {
            return now;
        }

        @Override
        public Cancellable schedule(Instant start, Duration interval, PunctuationType type, Punctuator punctuator) {
            timer = punctuator;
            timerAt = start.toEpochMilli();
            return () -> timer = null;
        }
    }

    @Test
    void slowCommitsLeaveAtLeastHalfOfTheTimeForABacklogOfMessages() {
        long records = 0;
        while (commits.size() < 20) {
            for (Task task : tasks) {
                task.committer.onAnyRecord();
                records++;
                now++;
                punctuateAndCommit(300);
            }
        }

        assertThat(records).isGreaterThanOrEqualTo(19 * 300);
    }

    @Test
    void aLoneRecordIsCommittedWithinTwoBeatsAndThenNothingIs() {
        long start = now;
        tasks.get(0).committer.onAnyRecord();
        while (now++ < start + 5_000) {
            punctuateAndCommit(10);
        }

        assertThat(commits).singleElement().matches(time -> time - start <= 200);
    }

    private void punctuateAndCommit(long commitMillis) {
        for (Task task : tasks) {
            if (task.timer != null && task.timerAt <= now) {
                task.timerAt = (now / 100 + 1) * 100;
                task.timer.punctuate(now);
            }
        }
        if (tasks.stream().anyMatch(Task::committed)) {
            commits.add(now);
            tasks.forEach(Task::resetCommit);
            now += commitMillis;
        }
    }
}
