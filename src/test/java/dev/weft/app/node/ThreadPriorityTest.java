package dev.weft.app.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class ThreadPriorityTest {
    @Test
    void reachesTheThreadsThatItStartsAndNoOthers() throws Exception {
        int before = nice();

        int inherited = onNewThread(() -> {
            ThreadPriority.lower();
            return onNewThread(ThreadPriorityTest::nice);
        });

        assertThat(inherited).isGreaterThanOrEqualTo(7);
        assertThat(onNewThread(ThreadPriorityTest::nice)).isEqualTo(before);
    }

    private static int onNewThread(Callable<Integer> work) throws Exception {
        FutureTask<Integer> task = new FutureTask<>(work);
        new Thread(task).start();
        return task.get();
    }

    /** The 19th field, and the 17th after the thread's name. */
    private static int nice() throws IOException {
        String stat = Files.readString(Path.of("/proc/thread-self/stat"));
        return Integer.parseInt(stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1)[16]);
    }
}
