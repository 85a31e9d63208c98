package dev.weft.bench.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;

/**
 * Sends GET requests over kept-alive connections. It shares its cores with the server, so it writes prepared bytes to
 * plain sockets rather than pay for an HTTP client. Any answer but 200 ends the run.
 */
final class HttpLoad {
    private static final int CONNECTIONS = 16;
    private static final String LENGTH = "content-length: ";

    private final URI server;
    private final List<byte[]> requests;
    private final AtomicLong sent = new AtomicLong();

    /** Each request's latency in nanoseconds, and how long they all took. */
    record Result(LongArrayList latencies, double seconds) {
        double perSecond() {
            return latencies.size() / seconds;
        }

        double millisAt(double quantile) {
            return latencies
                            .longStream()
                            .sorted()
                            .skip((long) (quantile * (latencies.size() - 1)))
                            .findFirst()
                            .orElseThrow()
                    / 1e6;
        }
    }

    /** The paths are asked for in turn, and each run goes on where the last one stopped. */
    HttpLoad(URI server, List<String> paths) {
        this.server = server;
        this.requests = paths.stream()
                .map(path -> ("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n").getBytes(ISO_8859_1))
                .toList();
    }

    /** Every connection asks again as soon as it has its answer. */
    Result flatOut(Duration length) throws InterruptedException, ExecutionException {
        long end = System.nanoTime() + length.toNanos();
        return run(turn -> System.nanoTime(), due -> due - end < 0);
    }

    /**
     * Asks on a fixed schedule for as long as {@code going} holds. Latency runs from when a request was due, so a stall
     * counts against every request that it delayed.
     */
    Result paced(double perSecond, BooleanSupplier going) throws InterruptedException, ExecutionException {
        long start = System.nanoTime() + Duration.ofMillis(50).toNanos();
        long first = sent.get();
        return run(turn -> start + (long) ((turn - first) * 1e9 / perSecond), due -> going.getAsBoolean());
    }

    private Result run(LongUnaryOperator dueAt, LongPredicate wanted) throws InterruptedException, ExecutionException {
        ExecutorService threads = Executors.newFixedThreadPool(CONNECTIONS);
        try {
            Callable<LongArrayList> connection = () -> converse(dueAt, wanted);
            long start = System.nanoTime();
            LongArrayList all = new LongArrayList();
            for (Future<LongArrayList> part : threads.invokeAll(Collections.nCopies(CONNECTIONS, connection))) {
                all.addAll(part.get());
            }
            return new Result(all, (System.nanoTime() - start) / 1e9);
        } finally {
            threads.shutdownNow();
        }
    }

    private LongArrayList converse(LongUnaryOperator dueAt, LongPredicate wanted) throws IOException {
        LongArrayList latencies = new LongArrayList();
        byte[] buffer = new byte[1 << 16];
        try (Socket socket = new Socket(server.getHost(), server.getPort())) {
            socket.setTcpNoDelay(true);
            while (true) {
                long turn = sent.getAndIncrement();
                long due = dueAt.applyAsLong(turn);
                if (!wanted.test(due)) {
                    return latencies;
                }
                while (due - System.nanoTime() > 0) {
                    LockSupport.parkNanos(due - System.nanoTime());
                }
                socket.getOutputStream().write(requests.get((int) (turn % requests.size())));
                readReply(socket, buffer);
                latencies.add(System.nanoTime() - due);
            }
        }
    }

    private static void readReply(Socket socket, byte[] buffer) throws IOException {
        String reply = "";
        while (!isWhole(reply)) {
            int read = socket.getInputStream().read(buffer);
            if (read < 0) {
                throw new EOFException("the server closed the connection");
            }
            reply += new String(buffer, 0, read, ISO_8859_1);
        }
        if (!reply.startsWith("HTTP/1.1 200") || reply.contains("\"items\":[]")) {
            throw new IOException("a query got no list: " + reply);
        }
    }

    private static boolean isWhole(String reply) {
        int body = reply.indexOf("\r\n\r\n") + 4;
        if (body < 4) {
            return false;
        }
        int digits = reply.indexOf(LENGTH) + LENGTH.length();
        return reply.length() - body == Integer.parseInt(reply, digits, reply.indexOf('\r', digits), 10);
    }
}
