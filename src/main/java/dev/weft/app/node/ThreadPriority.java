package dev.weft.app.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lets queries and ingest go ahead of a thread. HotSpot ignores {@link Thread#setPriority} on Linux, so this asks the OS. */
final class ThreadPriority {
    private static final Logger LOG = LoggerFactory.getLogger(ThreadPriority.class);

    /** Leaves the thread a sixth of a core that another wants, so that a saturated node still gets new models. */
    private static final String NICE = "7";

    private static final Path THIS_THREAD = Path.of("/proc/thread-self");

    private ThreadPriority() {}

    /** Lowers this thread's priority for good, and that of the threads it starts. Elsewhere than on Linux it does nothing. */
    static void lower() {
        try {
            String id = String.valueOf(Files.readSymbolicLink(THIS_THREAD).getFileName());
            int status = new ProcessBuilder("renice", NICE, "-p", id)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start()
                    .waitFor();
            LOG.debug("renice ended with status {}", status);
        } catch (IOException e) {
            LOG.debug("This thread keeps its priority", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
