package dev.weft.stream;

import java.time.Duration;
import java.util.Objects;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that repeats one step until it is closed. A step that fails is logged, and tried again after a pause. */
public final class LoopThread implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LoopThread.class);
    private static final Duration PAUSE = Duration.ofSeconds(1);
    private static final Duration LONGEST_STOP = Duration.ofSeconds(10);

    private final Thread thread;
    private volatile boolean closed;

    /** One round of work. It should wait for something, and end soon after an interrupt. */
    public interface Step {
        void run() throws InterruptedException;
    }

    private LoopThread(String name, Step step, Runnable cleanUp) {
        thread = new Thread(
                () -> {
                    repeat(name, step);
                    boolean unused = Thread.interrupted();
                    cleanUp.run();
                },
                "weft-" + name);
        thread.setDaemon(true);
    }

    public static LoopThread start(String name, Step step) {
        return start(name, step, () -> {});
    }

    /** With a {@code cleanUp} that runs on the same thread after the last step, as a Kafka consumer's close must. */
    public static LoopThread start(String name, Step step, Runnable cleanUp) {
        LoopThread loop = new LoopThread(name, step, cleanUp);
        loop.thread.start();
        return loop;
    }

    /** One line on a failure: ours as it stands, and for any other, what lies at its root. */
    public static String describe(Throwable failure) {
        if (failure instanceof AuthorizationException denial) {
            return "Kafka refused this client: " + BrokerException.missingRight(denial);
        }
        if (failure instanceof BrokerException || failure.getCause() == null) {
            return Objects.requireNonNullElse(failure.getMessage(), failure.toString())
                    .lines()
                    .findFirst()
                    .orElse(failure.getClass().getName());
        }
        return describe(failure.getCause());
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        try {
            thread.join(LONGEST_STOP.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void repeat(String name, Step step) {
        String lastFailure = "";
        while (!closed) {
            try {
                Thread.sleep(lastFailure.isEmpty() ? 0 : PAUSE.toMillis());
                step.run();
                lastFailure = "";
            } catch (InterruptedException | InterruptException stopping) {
                LOG.debug("The {} thread was interrupted", name);
            } catch (RuntimeException | VirtualMachineError | LinkageError e) {
                if (!closed && !describe(e).equals(lastFailure)) {
                    LOG.warn("The {} thread will try again: {}", name, describe(e));
                    LOG.debug("Its failure in full", e);
                }
                lastFailure = describe(e);
            }
        }
    }
}
