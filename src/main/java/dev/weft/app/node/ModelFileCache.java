package dev.weft.app.node;

import dev.weft.model.Model;
import dev.weft.model.io.ModelFile;
import dev.weft.model.io.ModelFileException;
import dev.weft.stream.control.ModelAnnouncement;
import dev.weft.stream.control.ModelTransfer;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's model files. Every model is opened from one, wherever it was trained. They are a cache: a file that is
 * damaged or cannot be written stops nothing.
 */
final class ModelFileCache {
    private static final Logger LOG = LoggerFactory.getLogger(ModelFileCache.class);
    private static final String PREFIX = "model-";

    /** What {@link ModelFile#write} and {@link #receive} call a file until it is whole. */
    private static final String DRAFTS = ".*.tmp";

    private final Path folder;
    private final ModelTransfer transfer;
    private final Set<String> damaged = ConcurrentHashMap.newKeySet();
    private final Map<String, String> unreadable = new ConcurrentHashMap<>();
    private final LongAdder savedBytes = new LongAdder();
    private volatile @Nullable String problem;

    /** A model as read back from its file of so many bytes, or as it was given, with none, if the disk failed. */
    record Saved(Model model, long bytes) {}

    /** Deletes the drafts that a crash has left: they are as large as models, and can hold erased users. */
    ModelFileCache(Path folder, ModelTransfer transfer) {
        this.folder = folder;
        this.transfer = transfer;
        delete(DRAFTS, name -> true);
    }

    static String newFileName(long version) {
        return PREFIX + version + "-" + UUID.randomUUID().toString().substring(0, 8) + ".weft";
    }

    /** Why the last model could not be saved, or null if it was. */
    @Nullable
    String problem() {
        return problem;
    }

    /** Why what Kafka has of this model could not be opened. */
    Optional<String> whyUnreadable(ModelAnnouncement announcement) {
        return Optional.ofNullable(unreadable.get(announcement.file()));
    }

    /** What this node has written since it started. */
    long savedBytes() {
        return savedBytes.sum();
    }

    Saved save(String name, Model model) {
        try {
            Path file = Files.createDirectories(folder).resolve(name);
            ModelFile.write(model, file);
            Saved saved = new Saved(ModelFile.read(file), Files.size(file));
            savedBytes.add(saved.bytes);
            problem = null;
            return saved;
        } catch (IOException e) {
            cannotSave(e);
            return new Saved(model, 0);
        }
    }

    /** The model from this disk, or else from Kafka, or nothing if neither has it whole. */
    Optional<Model> obtain(ModelAnnouncement announcement) {
        if (isOnDisk(announcement)) {
            try {
                return Optional.of(ModelFile.read(folder.resolve(announcement.file())));
            } catch (IOException e) {
                damaged.add(announcement.file());
                LOG.warn("Cannot load model {} from disk: {}", announcement.version(), e.getMessage());
            }
        }
        return transfer.find(announcement).flatMap(copy -> fetch(announcement, copy));
    }

    /** The file as it lies on disk, so that a model keeps its format on its way to a node of an older release. */
    ModelTransfer.Content contentOf(ModelAnnouncement announcement, Model model) {
        return channel -> {
            if (isOnDisk(announcement)) {
                Files.copy(folder.resolve(announcement.file()), Channels.newOutputStream(channel));
            } else {
                ModelFile.write(model, channel);
            }
        };
    }

    /** Deletes the files of dropped models. One that is newer than all of these may be about to be announced. */
    void keepOnly(List<ModelAnnouncement> newestFirst) {
        if (newestFirst.isEmpty()) {
            return;
        }
        Set<String> names = newestFirst.stream().map(ModelAnnouncement::file).collect(Collectors.toSet());
        damaged.retainAll(names);
        unreadable.keySet().retainAll(names);
        delete(PREFIX + "*", name -> {
            String version = name.replaceFirst("^" + PREFIX + "(\\d{1,18})-\\p{XDigit}{8}\\.weft$", "$1");
            return !version.equals(name)
                    && Long.parseLong(version) < newestFirst.get(0).version()
                    && !names.contains(name);
        });
    }

    private Optional<Model> fetch(ModelAnnouncement announcement, ModelTransfer.Copy copy) {
        try {
            Model model = receiveAnywhere(announcement, copy);
            unreadable.remove(announcement.file());
            return Optional.of(model);
        } catch (IOException e) {
            LOG.warn("Cannot load model {} from Kafka: {}", announcement.version(), e.getMessage());
            unreadable.put(announcement.file(), String.valueOf(e.getMessage()));
            if (e instanceof ModelFileException) {
                copy.refuse();
            }
            return Optional.empty();
        }
    }

    /** If the models' folder fails, a temporary file does: the model stays open after the file is deleted. */
    private Model receiveAnywhere(ModelAnnouncement announcement, ModelTransfer.Copy copy) throws IOException {
        try {
            Model model = receive(copy, Files.createDirectories(folder).resolve(announcement.file()));
            damaged.remove(announcement.file());
            problem = null;
            return model;
        } catch (ModelFileException e) {
            throw e;
        } catch (IOException e) {
            cannotSave(e);
        }
        Path spare = Files.createTempDirectory("weft-model");
        try {
            return receive(copy, spare.resolve(announcement.file()));
        } finally {
            FileUtils.deleteQuietly(spare.toFile());
        }
    }

    /** The file is not flushed: Kafka has it too, and its checksums show one that a power cut has spoilt. */
    private Model receive(ModelTransfer.Copy copy, Path file) throws IOException {
        Path draft = file.resolveSibling("." + UUID.randomUUID() + ".tmp");
        try {
            try (FileChannel out = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
                copy.writeTo(out);
                savedBytes.add(out.size());
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            return ModelFile.read(file);
        } catch (ModelFileException e) {
            Files.deleteIfExists(file);
            throw e;
        } finally {
            FileUtils.deleteQuietly(draft.toFile());
        }
    }

    private void cannotSave(IOException cause) {
        problem = "cannot save models in " + folder + " (" + cause + "), so they will not outlast a restart";
        LOG.warn(problem);
    }

    private void delete(String glob, Predicate<String> byName) {
        if (!Files.isDirectory(folder)) {
            return;
        }
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, glob)) {
            for (Path file : files) {
                if (byName.test(file.getFileName().toString())) {
                    Files.deleteIfExists(file);
                }
            }
        } catch (IOException e) {
            LOG.warn("Cannot delete old models in {}: {}", folder, e.toString());
        }
    }

    private boolean isOnDisk(ModelAnnouncement announcement) {
        return !damaged.contains(announcement.file()) && Files.isRegularFile(folder.resolve(announcement.file()));
    }
}
