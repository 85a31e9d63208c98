package dev.weft.app.node;

import java.io.IOException;
import java.io.Reader;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Properties;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** The folder that {@code --data} names, locked for one node. */
final class DataFolder implements AutoCloseable {
    static final int FORMAT = 1;
    static final String MARKER = "weft.properties";

    private static final String STORES = "stores";

    /** To close any channel on a file drops the whole process's lock on it, so a second node here must not open one. */
    private static final Set<Path> OPEN_HERE = ConcurrentHashMap.newKeySet();

    private final Path root;
    private final FileChannel lock;
    private final String nodeId;

    private DataFolder(Path root, FileChannel lock, String nodeId) {
        this.root = root;
        this.lock = lock;
        this.nodeId = nodeId;
    }

    /** Creates the folder if need be. */
    static DataFolder open(Path given) throws IOException {
        try {
            Path root = Files.createDirectories(given).toRealPath();
            if (!OPEN_HERE.add(root)) {
                throw inUse(root);
            }
            try {
                return lock(root);
            } catch (IOException e) {
                OPEN_HERE.remove(root);
                throw e;
            }
        } catch (FileSystemException e) {
            throw new IOException("cannot write to the data folder " + given + ": choose another with --data", e);
        }
    }

    /** The same on every start, until the folder is wiped. */
    String nodeId() {
        return nodeId;
    }

    /** Whether a node has got as far as its stores here before. */
    boolean hasServed() {
        return Files.isDirectory(root.resolve(STORES));
    }

    Path broker() {
        return root.resolve("broker");
    }

    /** Each deployment has its own, so that pointing the folder at another Kafka mixes nothing up and destroys nothing. */
    Path stores(String deployment) {
        return root.resolve(STORES).resolve(deployment);
    }

    Path models() {
        return modelsIn(root);
    }

    static Path modelsIn(Path root) {
        return root.resolve("models");
    }

    @Override
    public void close() throws IOException {
        lock.close();
        OPEN_HERE.remove(root);
    }

    private static DataFolder lock(Path root) throws IOException {
        FileChannel lock = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (lock.tryLock() == null) {
                throw inUse(root);
            }
            return new DataFolder(root, lock, readOrCreateMarker(root.resolve(MARKER)));
        } catch (IOException e) {
            lock.close();
            throw e;
        }
    }

    private static String readOrCreateMarker(Path marker) throws IOException {
        if (!Files.exists(marker)) {
            Path draft = marker.resolveSibling(MARKER + ".new");
            String text = "format=" + FORMAT + "\nnode=" + UUID.randomUUID() + "\n";
            Files.writeString(
                    draft,
                    text,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    StandardOpenOption.SYNC);
            Files.move(draft, marker, StandardCopyOption.ATOMIC_MOVE);
        }
        Properties fields = new Properties();
        try (Reader reader = Files.newBufferedReader(marker)) {
            fields.load(reader);
        }
        String format = fields.getProperty("format", "");
        String node = fields.getProperty("node", "");
        if (format.matches("\\d+") && !format.equals(Integer.toString(FORMAT))) {
            throw new IOException("the data folder " + marker.getParent() + " has format " + format
                    + ", and this release of Weft reads format " + FORMAT + ": upgrade Weft, or choose another --data");
        }
        if (format.isEmpty() || !node.matches("[\\w-]+")) {
            throw new IOException(marker + " is damaged: delete it, and this node will start under a new name");
        }
        return node;
    }

    private static IOException inUse(Path root) {
        return new IOException(
                "another Weft is using the data folder " + root + ": stop it, or choose another with --data");
    }
}
