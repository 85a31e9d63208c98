package dev.weft.http.api;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Where the server listens, whom it lets in, and how much it takes from them. */
public record HttpSettings(
        String host, int port, Optional<String> advertisedHost, Optional<Tls> tls, Access access, Limits limits) {

    /** PEM files: this node's certificate chain and private key, and the authorities it trusts in other nodes. */
    public record Tls(Path certificate, Path key, Path trust) {}

    /** The keys by scope, and the host names that a keyless server answers to. */
    public record Access(
            List<String> readKeys,
            List<String> writeKeys,
            List<String> adminKeys,
            Optional<String> nodeKey,
            List<String> allowedHosts) {
        /** Whether clients need no key. */
        public boolean isKeyless() {
            return readKeys.isEmpty() && writeKeys.isEmpty() && adminKeys.isEmpty();
        }

        /** Leaves the keys out, so that no log can hold one. */
        @Override
        public String toString() {
            return isKeyless() ? "Access[keyless]" : "Access[keys]";
        }
    }

    /**
     * The most that one request may ask, and how many may wait.
     *
     * @param bodyTimeout how long a body may stall
     * @param requestMemoryBytes the heap that all requests under way may hold together; empty for a share of the heap
     */
    public record Limits(
            long bodyBytes,
            int eventsPerRequest,
            int k,
            int queriesPerRequest,
            int queuedQueries,
            Duration bodyTimeout,
            Optional<Long> requestMemoryBytes) {}

    /** Whether only this machine can connect. A name that does not resolve is not known to be loopback. */
    public boolean isLoopback() {
        try {
            return Arrays.stream(InetAddress.getAllByName(host)).allMatch(InetAddress::isLoopbackAddress);
        } catch (UnknownHostException e) {
            return false;
        }
    }
}
