package dev.weft.app.node.faults;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.apache.commons.io.IOUtils;

/** Carries TCP between two ports on loopback, as a link that can be slowed or cut. A cut is silent, as on a real network. */
final class LinkProxy implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final int target;
    private volatile Duration delay = Duration.ZERO;
    private volatile CountDownLatch mended = new CountDownLatch(0);

    LinkProxy(int target) throws IOException {
        this.target = target;
        threads.execute(this::accept);
    }

    int port() {
        return listener.getLocalPort();
    }

    /** Holds up each stretch of bytes, in each direction. */
    void slow(Duration each) {
        delay = each;
    }

    void cut() {
        mended = new CountDownLatch(1);
    }

    /** What was held up now arrives, late. */
    void mend() {
        delay = Duration.ZERO;
        mended.countDown();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdownNow();
        sockets.forEach(IOUtils::closeQuietly);
    }

    private void accept() {
        while (!listener.isClosed()) {
            Socket client = null;
            try {
                client = listener.accept();
                connect(client, new Socket(InetAddress.getLoopbackAddress(), target));
            } catch (IOException | RejectedExecutionException brokerDownOrClosing) {
                IOUtils.closeQuietly(client);
            }
        }
    }

    private void connect(Socket client, Socket broker) {
        sockets.addAll(List.of(client, broker));
        threads.execute(() -> carry(client, broker));
        threads.execute(() -> carry(broker, client));
    }

    private void carry(Socket from, Socket to) {
        byte[] buffer = new byte[1 << 16];
        try (from;
                to) {
            to.setTcpNoDelay(true);
            for (int count = 0; count >= 0; ) {
                count = from.getInputStream().read(buffer);
                if (!delay.isZero()) {
                    Thread.sleep(delay.toMillis());
                }
                mended.await();
                to.getOutputStream().write(buffer, 0, Math.max(0, count));
            }
        } catch (IOException | InterruptedException closed) {
            // Both ends learn of it as their sockets close.
        } finally {
            sockets.remove(from);
        }
    }
}
